// Dense cuts bring to small inputs what only large ones meet otherwise: many segments to a cycle, cuts
// next to each other, and more segments than lanes.
import { describe, test } from "vitest";
import { decodeFactors } from "../../../lib/core/lf/factors.ts";
import { walkHeapBytes } from "../../../lib/core/lf/mapping.ts";
import { exportShare, walkShare } from "../../../lib/core/lf/shares.ts";
import { alone } from "../../../lib/core/runtime/resumable.ts";
import { DEFAULT_TUNING } from "../../../lib/core/runtime/tuning.ts";
import { Workspace } from "../../../lib/core/runtime/workspace.ts";
import { SequenceIndex } from "../../../lib/core/search/sequence-index.ts";
import { TextIndex } from "../../../lib/core/search/text-index.ts";
import { bbwt, inverseBbwt } from "../../../lib/core/transforms/bbwt.ts";
import { bwt, inverseBwt } from "../../../lib/core/transforms/bwt.ts";
import { ebwt, inverseEbwt } from "../../../lib/core/transforms/ebwt.ts";
import { naiveBbwt } from "../../support/naive.ts";
import { allStrings, seeded, shapes } from "../../support/random.ts";
import { assertSame, extract, join, offsetsOf, pack, scan } from "../search/scan.ts";

describe.each([
  [1, "JavaScript"],
  [2, "WebAssembly"],
  [5, "WebAssembly"],
  [8, "JavaScript"],
  [11, "WebAssembly"],
])("a walk with a cut in every 2^%i rows, in %s", { timeout: 60_000 }, (cutBits, language) => {
  const wasmFrom = language === "WebAssembly" ? 0 : Infinity;
  const work = new Workspace({ tuning: { ...DEFAULT_TUNING, cutBits, wasmFrom } });

  test("inverts the definition on every short string", () => {
    for (const text of allStrings([0, 1, 255], 6)) {
      assertSame(inverseBbwt(Uint8Array.from(naiveBbwt(text).bytes), work), text, () => `[${text}]`);
    }
  });

  test.each(Object.entries(shapes))("inverts and samples %s", (name, make) => {
    const text = make(3000 + cutBits, seeded(cutBits));
    const wide = Uint32Array.from(text, (byte, i) => byte * 0x01010101 - (byte > 0 ? i % 3 : 0));
    assertSame(inverseBbwt(bbwt(text, work), work), text, () => `inverseBbwt of ${name}`);
    assertSame(inverseBbwt(bbwt(wide, work), work), wide, () => `inverseBbwt of wide ${name}`);
    assertSame(inverseBwt(bwt(text, work), work), text, () => `inverseBwt of ${name}`);

    const index = alone(TextIndex.resumableBuild(text, work));
    assertSame(extract(index, 0, text.length), text, () => `extract of ${name}`);
    for (const byte of new Set(text)) {
      const pattern = Uint8Array.of(byte);
      assertSame(offsetsOf(index, pattern), scan(text, pattern), () => `${byte} in ${name}`);
    }
  });

  test.each(Object.entries(shapes))(
    "inverts %s in shares, each on a mapping of its own",
    async (name, make) => {
      const text = make(2500, seeded(cutBits));
      const column = Uint8Array.from(naiveBbwt(text.subarray(0, 400)).bytes);
      for (const [last, expected] of [
        [column, text.subarray(0, 400)],
        [bbwt(text, work), text],
      ]) {
        const heaps = [0, 1, 2, 3].map(() => work.openHeap(walkHeapBytes(last.length, 0, work)));
        const bounds = [0, 0.3, 0.3, 0.8, 1];
        const chunks = [last.subarray(0, 77), last.subarray(77)];
        const [own, ...others] = await Promise.all(
          heaps.map((heap, i) => walkShare(chunks, last.length, bounds.slice(i, i + 2), heap)),
        );
        for (const [i, other] of others.entries()) {
          const { trace, marks } = structuredClone(exportShare(other, heaps[i + 1]));
          own.adopt(trace, marks);
        }
        assertSame(
          decodeFactors(own, heaps[0], () => new Uint8Array(last.length)),
          expected,
          () => name,
        );
        for (const heap of heaps) heap.closeHeap();
      }
    },
  );

  test("inverts and samples a collection with powers, duplicates and empty strings", () => {
    const random = seeded(cutBits);
    const roots = Array.from({ length: 150 }, () => shapes["two letters"](random(1 + random(200)), random));
    const strings = [...roots, ...roots.slice(0, 20)].map((root) => join(Array(1 + random(3)).fill(root)));
    const sequences = pack(strings);
    assertSame(inverseEbwt(ebwt(sequences, work), work).bytes, sequences.bytes, () => "inverseEbwt");

    const pattern = Uint8Array.of(97);
    for (const circular of [false, true]) {
      const index = alone(
        SequenceIndex.resumableBuild({ sequences, names: pack([]), upperCased: false }, circular, work),
      );
      const expected = strings.flatMap((string) => scan(string, pattern));
      assertSame(offsetsOf(index, pattern), expected, () => `circular: ${circular}`);
    }
  });
});
