import { expect, test } from "vitest";
import { compress } from "../../../lib/core/index.ts";
import { seeded, shapes } from "../../support/random.ts";
import { putTogether, takeApart } from "./container.ts";
import { everyKindOfBlock, isSame, noise, outcome } from "./samples.ts";

/** For a longer hunt, set BBWT_FUZZ_ROUNDS. */
const ROUNDS = Number(process.env.BBWT_FUZZ_ROUNDS ?? 1500);

const samples = [
  everyKindOfBlock(1024),
  ...["versions", "long runs", "two letters", "abab"].map((name) => shapes[name](1000, seeded(1))),
].map((bytes) => ({ bytes, packed: compress(bytes, { blockSize: 1024 }) }));

/** A copy with one change. Places near the start are likelier: a payload describes its block there. */
function mutate(bytes, random) {
  const at = random(1 + random(bytes.length));
  const span = 1 + random(8);
  const splice = (middle, resume) => Buffer.concat([bytes.subarray(0, at), middle, bytes.subarray(resume)]);
  return [
    () => splice(Buffer.from([bytes[at] ^ (1 << random(8))]), at + 1),
    () => splice(noise(span, random(1e6)), at + span),
    () => splice(Buffer.alloc(span, [0, 255][random(2)]), at + span),
    () => splice(noise(span, random(1e6)), at),
    () => splice(noise(0), at + span),
    () => splice(noise(0), bytes.length),
    () => splice(noise(bytes.length - at, random(1e6)), bytes.length),
  ][random(7)]();
}

/** Decodes many changed files, and gives their messages. Each has to be refused, or else to give the right bytes. */
function fuzz(seed, change) {
  const random = seeded(seed);
  const messages = new Set();
  for (let round = 0; round < ROUNDS; round++) {
    const { bytes, packed } = samples[random(samples.length)];
    const result = outcome(change(packed, random));
    if (result.bytes) expect(isSame(result.bytes, bytes), `round ${round}`).toBe(true);
    else {
      expect(result.code, `round ${round}`).toBe(
        /version/.test(result.message) ? "unsupported" : "invalid-input",
      );
      messages.add(result.message);
    }
  }
  return [...messages].join("\n");
}

test("changed files are refused", () => {
  const messages = fuzz(1, mutate);
  for (const cause of ["magic number", "truncated", "checksum"]) expect(messages).toContain(cause);
});

test("changed frames under repaired checksums are refused, by the checks inside the decoder", () => {
  const messages = fuzz(2, (packed, random) => {
    const fields = takeApart(packed);
    const frame = fields.frames[random(fields.frames.length)];
    const kind = random(10);
    if (kind === 0) frame.method = random(4);
    else if (kind === 1) [fields.blockSize, frame.length] = [2 ** 16, random(1 << random(17))];
    else frame.payload = mutate(frame.payload, random);
    return putTogether(fields);
  });
  for (const cause of [
    "code starts out of range",
    "code ends before its data",
    "code does not end with its data",
    "more repeats than it has room for",
    "source lies before its block",
    "runs past the end of its block",
    "repeat is out of range",
    "wrong number of literals",
    "fewer than two symbols",
    "empty branch",
    "once it is decoded",
  ]) {
    expect(messages).toContain(cause);
  }
});
