// Tells, from an eighth of the letters, whether a collection is so repetitive that parsing it is worth a try.
//
// It counts the windows of 32 letters that it sees, and estimates how many are distinct from those whose hash is
// lowest (adaptive sampling: Flajolet, Computing 43, 1990). Of c copies of a genome it sees each window c ÷ 8 times.

/** Of each block of this many letters, one stretch is read. */
const BLOCK_LETTERS = 1 << 14;
const STRETCH_LETTERS = BLOCK_LETTERS / 8;
const WINDOW_LETTERS = 32;
const MOST_HASHES = 1 << 11;

export class RepeatGauge {
  /** The hashes up to `#highest` of the windows seen. */
  readonly #hashes = new Set<number>();
  #highest = 2 ** 32 - 1;
  #windows = 0;
  #blocks = 0;

  /** How often a window that was seen was seen, on average. */
  get repeats(): number {
    return this.#windows / Math.max(1, (this.#hashes.size * 2 ** 32) / (this.#highest + 1));
  }

  /** Looks at the blocks that are complete among the first `length` letters, but for those that start before `from`. */
  advance(from: number, length: number, slice: (start: number, end: number) => Uint8Array): void {
    for (; (this.#blocks + 1) * BLOCK_LETTERS <= length; this.#blocks++) {
      // At even distances, stretches would meet records of some lengths always at the same place.
      const start = this.#blocks * BLOCK_LETTERS + (scramble(this.#blocks) >>> 29) * STRETCH_LETTERS;
      if (start >= from) this.#read(slice(start, start + STRETCH_LETTERS));
    }
  }

  #read(letters: Uint8Array): void {
    const hashes = this.#hashes;
    const highest = this.#highest;
    for (let at = 0, hash = 0; at < letters.length; at++) {
      // After 32 shifts, nothing is left of a letter.
      hash = ((hash << 1) + scramble(letters[at])) | 0;
      if (hash >>> 0 <= highest && at >= WINDOW_LETTERS) hashes.add(hash);
    }
    this.#windows += letters.length - WINDOW_LETTERS;
    while (hashes.size > MOST_HASHES) {
      this.#highest >>>= 1;
      for (const hash of hashes) if (hash >>> 0 > this.#highest) hashes.delete(hash);
    }
  }
}

function scramble(value: number): number {
  const mixed = Math.imul(value + 1, 0x2c1b3c6d);
  return Math.imul(mixed ^ (mixed >>> 15), 0x297a2d39);
}
