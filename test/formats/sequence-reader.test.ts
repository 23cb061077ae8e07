import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { SequenceReader } from "../../lib/formats/sequence-reader.ts";
import { asStrings, cutEvery, outcomeOfPieces, readPieces, throughOneBuffer } from "./reading.ts";

const file = (text) => throughOneBuffer([Buffer.from(text)]);
const packed = (text, ...ends) => ({ bytes: new TextEncoder().encode(text), ends: Uint32Array.from(ends) });

test("plain sequences are taken as they are, and have no names", () => {
  const reader = new SequenceReader({});
  reader.addSequences(packed("ac >\n", 2, 2, 5));
  reader.addSequences(packed("g", 1));
  const collection = reader.finish();
  expect(asStrings(collection)).toEqual({ names: [], sequences: ["ac", "", " >\n", "g"] });
  expect(collection.named).toBe(false);
});

test.each([false, true])("files and plain sequences follow in order (keepCase: %s)", async (keepCase) => {
  const reader = new SequenceReader({ keepCase });
  reader.addSequences(packed("aacc", 2, 4));
  await reader.addFile(file(">one\ngT"));
  await reader.addFile(file(gzipSync("@two\nn\n+\nI")));
  reader.addSequences(packed("t", 1));
  const collection = reader.finish();
  expect(asStrings(collection)).toEqual({
    names: ["", "", "one", "two", ""],
    sequences: ["aa", "cc", ...(keepCase ? ["gT", "n"] : ["GT", "N"]), "t"],
  });
  expect(collection.named).toBe(true);
});

test("a failure of the source comes through unchanged", async () => {
  const failure = new Error("unplugged");
  async function* failing() {
    yield Buffer.from(">r\nAC");
    throw failure;
  }
  await expect(new SequenceReader({}).addFile(failing())).rejects.toBe(failure);
});

test("a name keeps its bytes, also if they are not UTF-8", async () => {
  const { names } = await readPieces([Buffer.from(">gr\xf6\xdfe x\nAC", "latin1")]);
  expect(Buffer.from(names.bytes).toString("latin1")).toBe("gr\xf6\xdfe");
});

test("megabytes of reads come back whole, in arrays with no spare room", async () => {
  const names = Array.from({ length: 100_000 }, (_, index) => `read${index}`);
  const sequences = names.map((_, index) =>
    (index * 7919)
      .toString(26)
      .toUpperCase()
      .repeat(index % 50),
  );
  const text = names.map((name, i) => `@${name}\n${sequences[i]}\n+\n${"F".repeat(sequences[i].length)}\n`);
  const bytes = Buffer.from(text.join(""));
  for (const pieces of [[bytes], cutEvery(bytes, 99_991), [gzipSync(bytes, { level: 1 })]]) {
    const collection = await readPieces(pieces);
    const found = asStrings(collection);
    expect(found.names.join() === names.join()).toBe(true);
    expect(found.sequences.join() === sequences.join()).toBe(true);
    for (const array of [collection.sequences, collection.names].flatMap(Object.values)) {
      expect(array.buffer.byteLength).toBe(array.byteLength);
    }
  }
});

test("an error names its record wherever the name lies among the others", async () => {
  const record = (index) => `@${String(index).padStart(90, "n")}\nAC\n+\nII\n`;
  for (let count = 1; count < 40; count++) {
    const text = Array.from({ length: count }, (_, index) => record(index)).join("");
    const { message } = await outcomeOfPieces(cutEvery(Buffer.from(text.slice(0, -2)), 7));
    expect(message).toContain(`"${String(count - 1).padStart(90, "n")}"`);
  }
});

test("a record of 64 KiB does not reserve that much for a short name, or for few letters", async () => {
  const records = Array(300).fill(Buffer.from(`>name ${"x".repeat(65_536)}\nA\n`));
  const reader = new SequenceReader({});
  const before = process.memoryUsage().arrayBuffers;
  await reader.addFile(throughOneBuffer(records));
  expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(2 ** 20);
  expect(reader.finish().names.bytes.length).toBe(1200);
});
