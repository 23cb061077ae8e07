import { readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect } from "@playwright/test";

/** Clicks a button, runs `meanwhile`, and gives the name and the bytes of the file that the browser saves. */
export async function downloadByEvent(button, meanwhile) {
  const [download] = await Promise.all([
    button.page().waitForEvent("download"),
    button.click().then(meanwhile),
  ]);
  return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
}

/**
 * The same for stock Firefox, whose downloads of blobs Playwright does not report. Firefox holds the
 * name with an empty file, and renames a .part file over it, so the download must not be empty.
 */
export async function downloadByFolder(button, meanwhile, folder) {
  const isWhole = (name) =>
    !name.endsWith(".part") && statSync(join(folder, name), { throwIfNoEntry: false })?.size > 0;
  await button.click().then(meanwhile);
  await expect.poll(() => readdirSync(folder).map(isWhole), { intervals: [25] }).toEqual([true]);
  const [name] = readdirSync(folder);
  const bytes = readFileSync(join(folder, name));
  rmSync(join(folder, name));
  return { name, bytes };
}
