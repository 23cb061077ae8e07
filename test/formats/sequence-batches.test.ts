import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { sequenceBatches } from "../../lib/formats/sequence-batches.ts";
import { cutEvery, throughOneBuffer } from "./reading.ts";

const reads = Array.from({ length: 300 }, (_, at) => [`r${at}`, "ACGTT".repeat(at % 7)]);
const fasta = reads.map(([name, letters]) => `>${name} x\r\n${letters.toLowerCase()}\r\n`).join("");
const fastq = reads
  .map(([name, letters]) => `@${name}\n${letters}\n+\n${"@".repeat(letters.length)}\n`)
  .join("");

async function batchesOf(file, batchSize) {
  const batches = [];
  for await (const { names, sequences } of sequenceBatches(file, { batchSize })) {
    batches.push(Array.from(sequences, (letters, at) => [names.at(at), Buffer.from(letters).toString()]));
  }
  return batches;
}

const inChunks = (file, size) => throughOneBuffer(cutEvery(Buffer.from(file), size));

test.each([fasta, fastq, gzipSync(fastq)])("batches hold every record whole, in order %#", async (file) => {
  for (const size of [1, 7, 100]) {
    const batches = await batchesOf(inChunks(file, size), 200);
    expect(batches.flat()).toEqual(reads);
    expect(batches.length).toBeGreaterThan(5);
  }
  expect(await batchesOf(new Blob([file]))).toEqual([reads]);
});

test("a fault after some batches has its own line and record", async () => {
  await expect(
    batchesOf(inChunks(`${fastq}@bad\nACGT\n+\nII\n@next\nA\n+\nI\n`, 7), 1),
  ).rejects.toMatchObject({
    line: 1204,
    message: expect.stringContaining('record 301 ("bad", from line 1201) has 4 letters and 2 qualities'),
  });
});

test("a file that has gone, and so has the size 0, is not taken for an empty one", async () => {
  const gone = Object.assign(new Blob(), { arrayBuffer: () => Promise.reject(new Error("Not found")) });
  await expect(sequenceBatches(gone).next()).rejects.toMatchObject({ code: "io" });
  expect(await sequenceBatches(new Blob()).next()).toMatchObject({ done: true });
});
