// Work that streams must not keep what has passed through it. These look for leaks, not for exact
// figures: each moves far more than its limit.

import { watchMemory } from "../../bench/browser/processes.js";
import { expect, test } from "../support/fixtures.js";

const MIB = 2 ** 20;

test.skip(process.platform !== "linux", "Memory is read from /proc");
test.skip(({ browserName }) => browserName !== "chromium", "Only Chromium keeps a buffer that was detached");

async function peakOf(page, work) {
  const peak = watchMemory();
  const result = await page.evaluate(work);
  return { result, mebibytes: peak() / MIB };
}

test("a stream goes through put, compress and decompress in constant memory", async ({ page }) => {
  await page.evaluate(async () => {
    await client.bbwt("warm");
    window.zeros = (mebibytes) => {
      const chunk = new Uint8Array(2 ** 20);
      let left = mebibytes;
      return new ReadableStream({ pull: (stream) => (left-- > 0 ? stream.enqueue(chunk) : stream.close()) });
    };
  });
  const steps = [
    async () => (await client.store.put("name", zeros(160))).size,
    async () => (await client.store.compress("name", zeros(160), { blockSize: 2 ** 21, workers: 2 })).kind,
    async () => (await client.store.decompress("name", await client.store.get("name"), { workers: 2 })).size,
  ];
  const found = [];
  for (const step of steps) found.push(await peakOf(page, step));
  await page.evaluate(() => client.store.delete("name"));
  expect(found.map(({ result }) => result)).toEqual([160 * MIB, "compressed", 160 * MIB]);
  for (const { mebibytes } of found) expect(mebibytes).toBeLessThan(112);
});

test("close() frees an index while another stays open", async ({ page }) => {
  const size = await page.evaluate(async () => {
    window.other = await client.index(noise(3_160_000));
    return (await other.save("name")).size;
  });
  const { mebibytes } = await peakOf(page, async () => {
    for (let round = 0; round < 30; round++) (await client.openIndex("name")).close();
  });
  expect(mebibytes).toBeLessThan((15 * size) / MIB);
});
