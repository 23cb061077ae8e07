import { readFileSync } from "node:fs";
import { join } from "node:path";

/** The folder of public test data. Tests that need it are skipped without it. */
export const sharedFolder = process.env.BBWT_SHARED || undefined;

/** Goes in the title of such a test, so that the report says why it is skipped. */
export const needsShared = sharedFolder ? "" : " (skipped: BBWT_SHARED is not set)";

export function readShared(path) {
  return new Uint8Array(readFileSync(join(sharedFolder, path)));
}

export function readSharedJson(path) {
  return JSON.parse(readFileSync(join(sharedFolder, path), "utf8"));
}
