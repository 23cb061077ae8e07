import { gzipSync } from "node:zlib";
import { afterEach, describe, expect, test, vi } from "vitest";
import { FrameReader } from "../../../lib/core/compression/frame-reader.ts";
import { decodeFrame, framesIn } from "../../../lib/core/compression/frames.ts";
import { compress } from "../../../lib/core/index.ts";
import { Workspace } from "../../../lib/core/runtime/workspace.ts";
import { allocate } from "../../../lib/memory/allocate.ts";
import { MODELLED, methodsOf, piecesOf, putTogether, REPEATS, STORED, takeApart } from "./container.ts";
import { everyKindOfBlock, isSame, noise, outcome, prose } from "./samples.ts";

vi.mock(import("../../../lib/memory/allocate.ts"), { spy: true });
afterEach(() => vi.clearAllMocks());

const blockSize = 1024;
const original = everyKindOfBlock(blockSize);
const packed = Buffer.from(compress(original, { blockSize }));
const fields = takeApart(packed);
const [header, ...rest] = piecesOf(fields);
const frames = rest.slice(0, -1);
const endMark = rest.at(-1);

const refusal = (cause, code = "invalid-input") => ({ code, message: expect.stringMatching(cause) });
const withFrames = (...chosen) => Buffer.concat([header, ...chosen, endMark]);
/** The data with other fields in one frame, under checksums that fit. */
const withFields = (index, changed) =>
  putTogether({ ...fields, frames: fields.frames.with(index, { ...fields.frames[index], ...changed }) });

/** The outcome when the data arrives as a stream does. */
function outcomeInChunks(bytes, size) {
  const reader = new FrameReader(Number.POSITIVE_INFINITY);
  const blocks = [];
  try {
    for (let at = 0, start = 0; at < bytes.length; at += size) {
      for (const end of reader.read(bytes.subarray(at, at + size))) {
        for (const frame of framesIn(bytes.subarray(start, at + end)))
          blocks.push(decodeFrame(frame, new Workspace()));
        start = at + end;
      }
    }
    reader.finish();
    return { bytes: Buffer.concat(blocks) };
  } catch ({ code, message }) {
    return { code, message };
  }
}

test("the sample holds every kind of block, and is read in chunks of any size", () => {
  expect(methodsOf(packed)).toEqual([MODELLED, MODELLED, REPEATS, STORED]);
  for (let size = 1; size <= 27; size++)
    expect(isSame(outcomeInChunks(packed, size).bytes, original)).toBe(true);
});

describe("accidents", () => {
  test.each([
    ["text", prose(100)],
    ["one byte", Buffer.from("a")],
    ["gzip", gzipSync(original)],
    ["PNG", Buffer.from("\x89PNG\r\n\x1a\n", "latin1")],
    ["zeros", Buffer.alloc(100)],
    ["compressed data that was read as text", Buffer.from(packed.toString())],
    ["compressed data in base64", Buffer.from(packed.toString("base64"))],
  ])("%s is foreign", (_, bytes) => {
    expect(outcome(bytes)).toEqual(refusal(/not bbwt compressed data/));
    expect(outcomeInChunks(bytes, 1)).toEqual(outcome(bytes));
  });

  test("an empty file is called empty", () => {
    expect(outcome(new Uint8Array(0))).toEqual(refusal(/empty/));
  });

  test("a cut at any byte is called truncated", () => {
    for (let length = 1; length < packed.length; length++) {
      expect(outcome(packed.subarray(0, length))).toEqual(refusal(/truncated/));
    }
  });

  test.each([0, 1, 2, 3, 4])("a cut exactly after %i blocks is found, in a stream too", (count) => {
    const cut = Buffer.concat([header, ...frames.slice(0, count)]);
    const decoded = Math.min(count * blockSize, original.length);
    expect(outcome(cut)).toEqual(refusal(`truncated after ${decoded} decoded bytes`));
    expect(outcomeInChunks(cut, 7)).toEqual(outcome(cut));
  });

  test("a change of any byte is found", () => {
    // A payload has one checksum, so a sample of its bytes stands for all.
    const isSkipped = frames.flatMap(({ length }) =>
      Array.from({ length }, (_, at) => at > 25 && at < length - 1 && at % 23 > 0),
    );
    for (let at = 0; at < packed.length; at++) {
      if (isSkipped[at - header.length]) continue;
      const expected =
        at === 4 ? refusal(/version/, "unsupported") : refusal(/magic number|checksum|end mark/);
      expect(outcome(packed.with(at, packed[at] ^ (1 << (at % 8))))).toEqual(expected);
    }
  });

  test("a byte that is lost or gained anywhere is found", () => {
    for (let at = 5; at < packed.length; at += 3) {
      for (const resume of [at - 1, at + 1]) {
        const shifted = Buffer.concat([packed.subarray(0, at), packed.subarray(resume)]);
        expect(outcome(shifted)).toEqual(refusal(/damaged/));
      }
    }
  });

  test.each([
    ["swapped", [1, 0, 2, 3]],
    ["missing at the start", [1, 2, 3]],
    ["missing in the middle", [0, 1, 3]],
    ["missing at the end", [0, 1, 2]],
    ["all missing", []],
    ["doubled", [0, 1, 1, 2, 3]],
  ])("blocks that are %s are found", (_, order) => {
    expect(outcome(withFrames(...order.map((at) => frames[at])))).toEqual(refusal(/blocks are missing/));
  });

  test("a block from the same place in another file is found", () => {
    const other = piecesOf(takeApart(compress(everyKindOfBlock(blockSize, 9), { blockSize })));
    expect(outcome(withFrames(...frames.with(1, other[2])))).toEqual(refusal(/another file/));
  });

  test.each([
    ["a zero", Buffer.alloc(1)],
    ["a newline", Buffer.from("\n")],
    ["a second file without its first byte", packed.subarray(1)],
  ])("%s after the end mark is found", (_, tail) => {
    const longer = Buffer.concat([packed, tail]);
    expect(outcome(longer)).toEqual(refusal(/trailing bytes/));
    expect(outcomeInChunks(longer, packed.length)).toEqual(outcome(longer));
  });

  test.each([0, 2, 255])("version %i is unsupported, whatever follows its number", (version) => {
    const future = putTogether({ ...fields, version });
    for (const bytes of [future, future.subarray(0, 5)]) {
      expect(outcome(bytes)).toEqual(refusal(`version ${version}`, "unsupported"));
    }
  });
});

describe("wrong fields under checksums that fit", () => {
  const payloadOf = (index) => fields.frames[index].payload;
  const longer = (index) => ({ payload: Buffer.concat([payloadOf(index), Buffer.alloc(1)]) });

  test.each([
    ["a block size of 1023", putTogether({ ...fields, blockSize: 1023 }), /block size .* out of range/],
    ["a block size of 1 GiB", putTogether({ ...fields, blockSize: 2 ** 30 }), /block size .* out of range/],
    ["a wrong total", putTogether({ ...fields, total: 2 ** 60 }), /end mark counts/],
    ["an unknown method", withFields(0, { method: 3 }), /unknown method 3/],
    ["an empty block", withFields(3, { length: 0, payload: noise(0) }), /claims 0 bytes/],
    ["a block past the block size", withFields(0, { length: 1025 }), /claims 1025 bytes/],
    ["a short block in the middle", withFields(0, { length: 1023 }), /not full/],
    ["a stored payload of another length", withFields(3, { length: 99 }), /claims a payload/],
    ["an empty payload", withFields(0, { payload: noise(0) }), /claims a payload/],
    ["a payload of 4 GiB", withFields(0, { payloadLength: 2 ** 32 - 1 }), /claims a payload/],
    ["a short code", withFields(0, { payload: payloadOf(0).subarray(0, -1) }), /ends before its data/],
    ["a byte after the code", withFields(0, longer(0)), /followed by more bytes/],
    ["a literal too many", withFields(2, longer(2)), /wrong number of literals/],
    ...[0, 2, 3].map((at) => [
      `a wrong CRC of block ${at}`,
      withFields(at, { blockCrc: 0 }),
      /once it is decoded/,
    ]),
  ])("%s", (_, bytes, cause) => {
    expect(outcome(bytes)).toEqual(refusal(cause));
  });

  test.each([
    ["a modelled block", { ...fields.frames[0] }],
    ["a block with repeats", { ...fields.frames[1] }],
    ["a block of repeats alone", { ...fields.frames[2] }],
    ["a stored block", { ...fields.frames[3], payloadLength: 2 ** 29 }],
  ])("%s that claims 512 MiB gets no such memory", (_, frame) => {
    const claims = [0, 1, 2].map((index) => ({ ...frame, index, length: 2 ** 29 }));
    const bytes = putTogether({ blockSize: 2 ** 29, frames: claims });
    expect(outcome(bytes)).toEqual(refusal(/damaged/));
    expect(outcomeInChunks(bytes, 50)).toEqual(refusal(/damaged/));
    const sizes = allocate.mock.calls.map(([type, length]) => type.BYTES_PER_ELEMENT * length);
    // A stored block's payload is passed over, and never held.
    expect(sizes.length > 0).toBe(frame.method !== STORED);
    expect(Math.max(...sizes)).toBeLessThan(2 ** 20);
  });
});

describe("joined files", () => {
  const other = prose(5000);
  const parts = [packed, compress(noise(0)), compress(other, { blockSize: 2048 }), packed];
  const joined = Buffer.concat(parts);
  const texts = Buffer.concat([original, other, original]);

  test("give their texts, joined, whatever their block sizes and however they arrive", () => {
    expect(isSame(outcome(joined).bytes, texts)).toBe(true);
    for (const size of [1, 7, 13, packed.length])
      expect(isSame(outcomeInChunks(joined, size).bytes, texts)).toBe(true);
  });

  test("a cut within the last is called truncated", () => {
    for (let lost = 1; lost < packed.length; lost++) {
      expect(outcome(joined.subarray(0, -lost))).toEqual(refusal(/truncated/));
    }
  });

  test("a cut file is not hidden by one that follows it", () => {
    for (let length = 1; length < packed.length; length += 5) {
      expect(outcome(Buffer.concat([packed.subarray(0, length), packed])).bytes).toBeUndefined();
    }
  });

  test("maxOutputSize bounds their sum", () => {
    expect(outcome(joined, { maxOutputSize: texts.length - 1 })).toEqual(
      refusal(/maxOutputSize/, "too-large"),
    );
  });
});

describe("maxOutputSize", () => {
  test("a proportional bound refuses only output past both 64 GiB and 10,000 times the input", () => {
    const survey = (blocks, inputSize) => {
      const frames = Array.from({ length: blocks }, (_, index) => ({
        ...fields.frames[2],
        index,
        length: 2 ** 29,
      }));
      const reader = new FrameReader("proportional", inputSize);
      Array.from(reader.read(putTogether({ blockSize: 2 ** 29, frames })));
      return reader.total;
    };
    const enough = Math.ceil((129 * 2 ** 29) / 10_000);
    expect(survey(128)).toBe(2 ** 36);
    expect(survey(129, enough)).toBe(129 * 2 ** 29);
    for (const inputSize of [undefined, enough - 1]) {
      expect(() => survey(129, inputSize)).toThrow(expect.objectContaining(refusal(/64 GiB/, "too-large")));
    }
  });

  test("it allows exactly that many bytes", () => {
    const { length } = original;
    for (const maxOutputSize of [length, Number.POSITIVE_INFINITY]) {
      expect(isSame(outcome(packed, { maxOutputSize }).bytes, original)).toBe(true);
    }
    expect(outcome(packed, { maxOutputSize: length - 1 })).toEqual(refusal(/maxOutputSize/, "too-large"));
    expect(outcome(compress(noise(0)), { maxOutputSize: 0 }).bytes).toHaveLength(0);
  });

  test("it is 2 GiB by default, and is applied before any block is decoded", () => {
    // The payloads do not fit these lengths, so decoding one would be invalid-input.
    const claims = [0, 1, 2, 3, 4].map((index) => ({ ...fields.frames[0], index, length: 2 ** 29 }));
    const outcomeOf = (frames) => outcome(putTogether({ blockSize: 2 ** 29, frames }));
    expect(outcomeOf(claims)).toEqual(refusal(/maxOutputSize is 2147483648/, "too-large"));
    expect(outcomeOf(claims.slice(0, 4))).toEqual(refusal(/damaged/));
  });
});
