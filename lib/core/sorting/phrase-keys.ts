import { type Bits, bitAt, previousBit } from "../bits.ts";
import { isBytes, viewOf } from "../symbols.ts";
import type { LevelSymbols } from "./lms.ts";

/** Phrases to be sorted: those of a level, where they stand, or those of a dictionary. */
export interface Phrases {
  symbols: LevelSymbols;
  /** All symbols are below this. */
  alphabetSize: number;
  count: number;
  /** Where each phrase begins. Unless phrase k wraps, it is closed at `begins[k + 1] − gap`. */
  begins: Uint32Array;
  gap: number;
  /** Phrase k wraps if bit k + 1 is set. */
  phraseStarts: Bits;
  /** The starts of the cycles, for the phrases that wrap. */
  starts: Bits;
}

/**
 * Cuts phrases into sort keys. A key packs the next `step` symbols, padded with ones, above a bit
 * that says that the phrase ends there. So a phrase sorts after its extensions, as it must: its
 * closing symbol is S, and the same symbol in an extension is L.
 */
export class PhraseKeys {
  readonly step: number;
  private readonly symbolBits: number;
  private readonly phrases: Phrases;
  private readonly view: DataView;

  constructor(phrases: Phrases) {
    this.phrases = phrases;
    this.view = viewOf(phrases.symbols);
    this.symbolBits = Math.max(1, 32 - Math.clz32(phrases.alphabetSize - 1));
    this.step = Math.floor(31 / this.symbolBits);
  }

  /** Fills `keys` for the first `count` phrases of `items`, none of which may end before `depth`. */
  load(items: Uint32Array, keys: Uint32Array, count: number, depth: number): void {
    const { symbols, begins } = this.phrases;
    // A loop of its own, so that the misses overlap.
    for (let i = 0; i < count; i++) keys[i] = begins[items[i]] + depth;
    if (isBytes(symbols)) this.loadBytes(items, keys, count, depth);
    else this.loadNames(symbols, items, keys, count, depth);
  }

  private loadBytes(items: Uint32Array, keys: Uint32Array, count: number, depth: number): void {
    const { view } = this;
    const { begins, gap, phraseStarts } = this.phrases;
    const lastWord = view.byteLength - 4;
    for (let i = 0; i < count; i++) {
      const phrase = items[i];
      const at = keys[i];
      if (bitAt(phraseStarts, phrase + 1) === 1 || at > lastWord) {
        keys[i] = this.keyOf(phrase, depth);
        continue;
      }
      // `left` bytes follow the key's first. The mask covers the others, and the end bit if they fit.
      const left = Math.min(begins[phrase + 1] - gap - at, 3);
      keys[i] = ((view.getInt32(at) >>> 7) & ~1) | (0x1ffff >>> (left << 3));
    }
  }

  private loadNames(
    names: Uint32Array,
    items: Uint32Array,
    keys: Uint32Array,
    count: number,
    depth: number,
  ): void {
    const { step, symbolBits } = this;
    const { begins, gap, phraseStarts } = this.phrases;
    const lastKey = names.length - step;
    for (let i = 0; i < count; i++) {
      const phrase = items[i];
      const at = keys[i];
      if (bitAt(phraseStarts, phrase + 1) === 1 || at > lastKey) {
        keys[i] = this.keyOf(phrase, depth);
        continue;
      }
      let key = names[at] | 0;
      for (let offset = 1; offset < step; offset++) key = (key << symbolBits) | names[at + offset];
      const spare = (at + step - 1 - (begins[phrase + 1] - gap)) | 0;
      const ends = ~spare >> 31;
      keys[i] = (key << 1) | (~(-2 << Math.imul(spare, symbolBits)) & ends);
    }
  }

  /** Any key, a symbol at a time: for phrases that wrap or lie at the very end. */
  private keyOf(phrase: number, depth: number): number {
    const { symbols, begins, gap, phraseStarts, starts } = this.phrases;
    const wraps = bitAt(phraseStarts, phrase + 1) === 1;
    let key = 0;
    let ended = false;
    for (let offset = 0, at = begins[phrase] + depth; offset < this.step; offset++, at++) {
      key <<= this.symbolBits;
      if (ended) key |= ~(-1 << this.symbolBits);
      else {
        ended = wraps ? bitAt(starts, at) === 1 : at === begins[phrase + 1] - gap;
        key |= symbols[wraps && ended ? previousBit(starts, at - 1) : at];
      }
    }
    return (key << 1) | (ended ? 1 : 0);
  }
}
