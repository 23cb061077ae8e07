import { mkdirSync, truncateSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { test } from "@playwright/test";
import { naiveBbwt } from "../support/naive.ts";
import { seeded, shapes } from "../support/random.ts";

/** A short text with all kinds of bytes, and its BBWT by the definition. */
export const TEXT = Buffer.from(shapes["text, then noise"](3000, seeded(1)));
export const TEXT_BBWT = Buffer.from(naiveBbwt(TEXT).bytes);

/** By this run's build, which loads far sooner than its sources. */
export async function compressed(bytes) {
  return (await import(pathToFileURL(join(process.env.BBWT_DIST, "core.js")))).compress(bytes);
}

/** Writes a file for this test, and gives its path. With `size`, zeros that take no disk space follow. */
export function onDisk(name, content, size) {
  const path = test.info().outputPath(name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
  if (size) truncateSync(path, size);
  return path;
}

export function countRuns(bytes) {
  return bytes.filter((byte, at) => byte !== bytes[at - 1]).length;
}
