import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { toEbwtFile } from "../../lib/client/sources/collection-files.ts";
import { BbwtError } from "../../lib/contract/errors.ts";
import { silent } from "../../lib/contract/report.ts";
import { ebwt } from "../../lib/core/index.ts";
import { Workspace } from "../../lib/core/runtime/workspace.ts";
import { memoryFile } from "../../lib/memory/files.ts";
import { packedOf, withStored } from "../../worker/sources/packed-input.ts";
import { Intake } from "../../worker/sources/sequences.ts";
import { seeded, shapes } from "../support/random.ts";
import { asStrings } from "./reading.ts";

const MOST_HELD = 1000;
const random = seeded(4);
const records = Array.from({ length: 900 }, (_, index) => ({
  name: `read ${index} ${"x ".repeat(random(60))}.`,
  letters: Buffer.from(shapes["four letters"](index === 5 ? 100_000 : random(200), random)).toString(),
}));

const file = (bytes) => ({ type: "bytes", bytes: Uint8Array.from(bytes) });
const fasta = (list) => Buffer.from(list.map(({ name, letters }) => `>${name} \t \n${letters}\n`).join(""));

async function ebwtFile(list) {
  const result = ebwt(list.map(({ letters }) => Buffer.from(letters)));
  const blob = toEbwtFile({ ...result, names: list.map(({ name }) => name) });
  return file(new Uint8Array(await blob.arrayBuffer()));
}

/** Reads with scratch files that take `quota` bytes in all. */
async function read(parts, quota = Infinity, mostLetters = Infinity) {
  const seen = { mostHeld: 0, written: 0 };
  async function open() {
    const file = memoryFile(new Uint8Array(1 << 20));
    const write = (bytes, at) => {
      seen.written += bytes.length;
      if (seen.written > quota) throw new BbwtError("quota-exceeded", "Full.");
      file.write(bytes, at);
    };
    return { ...file, write, resize: (size) => ({ ...file, size }) };
  }
  const scratch = { open, reserve: async () => ({}), part: () => scratch, clear: async () => {} };
  const fits = ({ letters }) => {
    seen.mostHeld = Math.max(seen.mostHeld, letters - seen.written);
    return letters <= mostLetters;
  };
  const sent = { parts, samples: [], keepCase: false, wholeHeaders: true };
  const policy = { fits, mostHeld: () => MOST_HELD, returnsNames: false };
  const intake = await new Intake({ scratch, throwIfOver() {} }, sent, policy).read(silent);
  if (intake.isTooLarge) return intake.size;
  const { plain, stored, names } = intake.finish();
  const sequences = await packedOf(withStored(plain, stored, new Workspace()));
  const found = asStrings({ sequences, names: await packedOf(names) });
  return { ...seen, failure: intake.failure?.code, found };
}

const expected = { names: records.map(({ name }) => name), sequences: records.map(({ letters }) => letters) };

test("letters and names pass through scratch files, and eBWT files keep their places", async () => {
  const { found, mostHeld, written } = await read([
    await ebwtFile(records.slice(0, 3)),
    file(fasta(records.slice(3, 400))),
    await ebwtFile(records.slice(400, 410)),
    await ebwtFile(records.slice(410, 420)),
    file(gzipSync(fasta(records.slice(420)))),
  ]);
  expect(found).toEqual(expected);
  expect(mostHeld).toBeLessThanOrEqual(MOST_HELD);
  expect(written).toBeGreaterThan(200_000);
});

test.each([0, 50_000, 150_000])(
  "when the quota ends at %i bytes, the rest stays in memory",
  async (quota) => {
    const { found, failure } = await read([file(fasta(records))], quota);
    expect({ found, failure }).toEqual({ found: expected, failure: "quota-exceeded" });
  },
);

test("an error names its record after the earlier names have left memory", async () => {
  const damaged = Buffer.concat([fasta(records.slice(0, 6)), Buffer.of(1)]);
  await expect(read([file(damaged)])).rejects.toThrow(/record 6 \("read 5 /);
});

test("a name has no blanks at its end, however many blocks they fill", async () => {
  const { found } = await read([file(Buffer.from(`>a b${" \t".repeat(200_000)}\nAC\n>c\nG`))]);
  expect(found).toEqual({ names: ["a b", "c"], sequences: ["AC", "G"] });
});

test("a collection that is too large is counted to its end, eBWT files too", async () => {
  const [plain, stored] = [records.slice(0, 800), records.slice(800)];
  const sum = (list, key) => list.reduce((total, record) => total + record[key].length, 0);
  const parts = [
    file(fasta(plain.slice(0, 400))),
    await ebwtFile(stored),
    file(gzipSync(fasta(plain.slice(400)))),
  ];
  expect(await read(parts, Infinity, 100)).toMatchObject({
    letters: sum(plain, "letters"),
    records: 800,
    nameBytes: sum(records, "name"),
    stored: [{ letters: sum(stored, "letters"), records: 100 }],
  });
});
