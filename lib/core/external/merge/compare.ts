import { type Bits, countOnesBelow, createBits, setBit } from "../../arrays/bits.ts";
import { inChunks } from "../../runtime/chunks.ts";
import { leadingZeros } from "../../runtime/portable.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import { HEAD_LENGTH, LANES } from "../text/compare.kernel.ts";
import type { Match } from "../text/pages.ts";
import type { Reader, Span } from "../text/reader.ts";
import type { Factor } from "./schedule.ts";

/** How the suffix at `position` compares with the rotation. */
interface Tie extends Match {
  position: number;
}

/**
 * Compares the suffixes of a text, from later to earlier ones, with one rotation of a factor, repeated
 * for ever. A kernel settles all that differ from it within its head. The others are *ties*.
 *
 * A tie is compared in steps that double the length of its match. Once it has matched 2^k symbols, the
 * last tie that did so is more than 2^(k − 1) positions on, and that distance pays for the next step.
 * Or it is nearer: then the two overlap, and the answer follows from that tie's, as in the Z algorithm.
 * So n suffixes take O(n log n) comparisons of bytes at worst, and O(log n) words of memory.
 */
export class Comparison {
  /** For the last span: its positions that start with the rotation's first symbol, and are above it. */
  readonly above: Bits;
  private readonly ties: Bits;
  private readonly head: Uint8Array;
  private readonly reader: Reader;
  private readonly factor: Factor;
  private readonly position: number;
  private readonly workspace: Workspace;
  /** The last tie for each power of two that its length has reached, the longest first. */
  private readonly recent: Tie[] = [];
  /** By distance, how the rotation compares with itself that much further on. */
  private readonly shifts = new Map<number, Match>();

  /** For the rotation of `factor` that starts at `position`. */
  static async with(
    reader: Reader,
    factor: Factor,
    position: number,
    workspace: Workspace,
  ): Promise<Comparison> {
    const comparison = new Comparison(reader, factor, position, workspace);
    for (let i = 0; i < HEAD_LENGTH; i++)
      comparison.head[i] = await reader.pages.byteAt(comparison.positionAt(i));
    return comparison;
  }

  private constructor(reader: Reader, factor: Factor, position: number, workspace: Workspace) {
    this.reader = reader;
    this.factor = factor;
    this.position = position;
    this.workspace = workspace;
    this.above = createBits(reader.spanSize, workspace);
    this.ties = createBits(reader.spanSize, workspace);
    this.head = workspace.allocate(Uint8Array, HEAD_LENGTH);
  }

  get firstSymbol(): number {
    return this.head[0];
  }

  /** Fills `above` for the span that the reader holds. Each span ends where the one before began, until a `restart`. */
  async mark({ from, to }: Span): Promise<void> {
    const { above, ties, head, reader } = this;
    const words = Math.ceil((to - from) / LANES);
    let anyTies = 0;
    inChunks(words, (first, end) => {
      anyTies |= this.workspace.kernels.compareWithHead(reader.view, head, above, ties, first, end);
    });
    if (anyTies === 0) return;
    const end = Math.min(to, reader.text.size - HEAD_LENGTH + 1);
    for (let w = words - 1; w >= 0; w--) {
      for (let word = ties[w]; word !== 0; ) {
        const bit = 31 - leadingZeros(word);
        word ^= 1 << bit;
        const position = from + w * LANES + bit;
        if (position >= end) continue;
        const match = this.infer(position, HEAD_LENGTH) ?? (await this.settle(position));
        this.remember(position, match);
        if (match.isAbove) setBit(above, position - from);
      }
    }
  }

  /** How many positions of the span that was marked last are in `above`. */
  countAbove({ from, to }: Span): number {
    const words = (to - from) >>> 5;
    return (
      this.workspace.kernels.countBitsIn(this.above, 0, words) + countOnesBelow(this.above[words], to - from)
    );
  }

  restart(): void {
    this.recent.length = 0;
  }

  release(): void {
    this.workspace.release(this.above, this.ties, this.head);
  }

  private async settle(position: number): Promise<Match> {
    for (let matched = HEAD_LENGTH, scale = HEAD_LENGTH; ; ) {
      const neighbour = this.overlapping(position, scale);
      if (neighbour) {
        const distance = neighbour.position - position;
        const shift = this.shifts.get(distance) ?? (await this.compareWithItself(distance));
        const inferred = this.infer(position, scale);
        if (inferred) return inferred;
        matched = Math.max(matched, distance + shift.length);
      }
      if (matched < 2 * scale) {
        const match = await this.compareFrom(position, matched, 2 * scale);
        if (match.length < 2 * scale) return match;
        matched = match.length;
      }
      scale *= 2;
    }
  }

  /** The last tie that matched `scale` symbols, if it starts within the first half of that many from `position`. */
  private overlapping(position: number, scale: number): Tie | undefined {
    const { recent } = this;
    let i = recent.length - 1;
    while (i >= 0 && recent[i].length < scale) i--;
    return i >= 0 && recent[i].position - position <= scale / 2 ? recent[i] : undefined;
  }

  /** The answer for a position that has matched `scale` symbols, if an overlapping tie gives it. */
  private infer(position: number, scale: number): Match | undefined {
    const neighbour = this.overlapping(position, scale);
    if (!neighbour) return undefined;
    const distance = neighbour.position - position;
    const shift = this.shifts.get(distance);
    if (!shift || shift.length === neighbour.length) return undefined;
    // The text and the rotation both have the period `distance`. Whichever leaves it first decides.
    const { length, isAbove } = shift.length < neighbour.length ? shift : neighbour;
    return { length: distance + length, isAbove };
  }

  private remember(position: number, { length, isAbove }: Match): void {
    const { recent } = this;
    // More leading zeros mean a lower power of two.
    const zeros = leadingZeros(length / HEAD_LENGTH);
    let kept = recent.length;
    while (kept > 0 && leadingZeros(recent[kept - 1].length / HEAD_LENGTH) >= zeros) kept--;
    recent[kept] = { position, length, isAbove };
    if (recent.length > kept + 1) recent.length = kept + 1;
  }

  /** Goes on comparing the suffix at `position`, which has matched `length` symbols, up to `limit`. */
  private async compareFrom(position: number, length: number, limit: number): Promise<Match> {
    const { pages } = this.reader;
    const end = Math.min(limit, pages.size - position);
    while (length < end) {
      const at = this.positionAt(length);
      const step = Math.min(end - length, this.factor.end - at);
      const match = await pages.compare(position + length, at, step);
      length += match.length;
      if (match.length < step) return { length, isAbove: match.isAbove };
    }
    return { length, isAbove: false };
  }

  private async compareWithItself(distance: number): Promise<Match> {
    const { start, end } = this.factor;
    // Two rotations of a Lyndon word differ within its length, unless they are the same one.
    let shift = { length: Number.POSITIVE_INFINITY, isAbove: false };
    for (let length = 0; length < end - start; ) {
      const a = this.positionAt(length);
      const b = this.positionAt(length + distance);
      const step = end - Math.max(a, b);
      const match = await this.reader.pages.compare(a, b, step);
      length += match.length;
      if (match.length < step) {
        shift = { length, isAbove: match.isAbove };
        break;
      }
    }
    this.shifts.set(distance, shift);
    return shift;
  }

  /** Where in the text the rotation has its symbol number `offset`. */
  private positionAt(offset: number): number {
    const { start, end } = this.factor;
    return start + ((this.position - start + offset) % (end - start));
  }
}
