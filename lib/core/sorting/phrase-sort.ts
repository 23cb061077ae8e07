/**
 * Step 3 of the paper, by radix sort where the paper induces: each phrase is read once, and only as
 * far as it has company, so time is linear in the symbols and the alphabet.
 */
import { allocate, release } from "../../contract/memory.ts";
import { type Bits, createBits, nextBit, previousBit, setBit } from "../bits.ts";
import { inChunks, isBytes, sizesToStarts } from "../symbols.ts";
import { KeySorter } from "./key-sort.ts";
import { PhraseKeys, type Phrases } from "./phrase-keys.ts";
import type { Context, Tuning } from "./tuning.ts";

/** Small groups are sorted this many rows at a time: enough for misses to overlap, few enough to stay cached. */
const BATCH_ROWS = 1024;
/** From this many phrases of bytes, the first split goes by two bytes. */
const TWO_BYTES_FROM = 1 << 15;

/** The most keys that are held at once while `count` phrases are sorted. It bounds memory. */
export function bufferCapacity(count: number, tuning: Tuning): number {
  return Math.min(count, Math.max(tuning.bufferFloor, count >>> 5));
}

/**
 * Fills `order` with the phrases' numbers, sorted. Returns the *heads*: a bit at each row where a
 * group of equal phrases starts, and one at the end.
 */
export function sortPhrases(phrases: Phrases, order: Uint32Array, { tuning, report }: Context): Bits {
  const { count } = phrases;
  const heads = createBits(count);
  setBit(heads, count);
  const depth = isBytes(phrases.symbols) && count >= TWO_BYTES_FROM ? 2 : 1;
  splitByLead(phrases, depth, order, heads);
  const sorter = new GroupSorter(phrases, order, heads, bufferCapacity(count, tuning));
  const batchRows = Math.min(BATCH_ROWS, sorter.capacity);
  for (let from = 0; from < count; ) {
    const whole = previousBit(heads, Math.min(count, from + batchRows));
    const to = whole > from ? whole : nextBit(heads, from + 1);
    sorter.sort(from, to, depth);
    report(to / count, "sorting");
    from = to;
  }
  sorter.release();
  return heads;
}

/** A counting sort by the first `depth` symbols. No phrase ends that soon. */
function splitByLead(phrases: Phrases, depth: number, order: Uint32Array, heads: Bits): void {
  const { symbols, begins, count } = phrases;
  const next = allocate(Uint32Array, phrases.alphabetSize ** depth);
  const leads = new Uint32Array(Math.min(count, 1 << 16));
  const loadLeads = (from: number, to: number): void => {
    if (isBytes(symbols)) loadByteLeads(symbols, begins, from, to, depth, leads);
    else loadNameLeads(symbols, begins, from, to, leads);
  };
  inChunks(count, (from, to) => {
    loadLeads(from, to);
    for (let k = from; k < to; k++) next[leads[k - from]]++;
  });
  sizesToStarts(next);
  for (let lead = 0; lead < next.length; lead++) setBit(heads, next[lead]);
  inChunks(count, (from, to) => {
    loadLeads(from, to);
    scatter(leads, from, to, next, order);
  });
  release(next);
}

function loadByteLeads(
  bytes: Uint8Array,
  begins: Uint32Array,
  from: number,
  to: number,
  depth: number,
  leads: Uint32Array,
): void {
  const shift = 16 - 8 * depth;
  for (let k = from; k < to; k++)
    leads[k - from] = ((bytes[begins[k]] << 8) | bytes[begins[k] + 1]) >>> shift;
}

function loadNameLeads(
  names: Uint32Array,
  begins: Uint32Array,
  from: number,
  to: number,
  leads: Uint32Array,
): void {
  for (let k = from; k < to; k++) leads[k - from] = names[begins[k]];
}

function scatter(leads: Uint32Array, from: number, to: number, next: Uint32Array, order: Uint32Array): void {
  for (let k = from; k < to; k++) leads[k - from] = next[leads[k - from]]++;
  for (let k = from; k < to; k++) order[leads[k - from]] = k;
}

/** Splits groups of phrases that agree up to some depth, until only equal phrases share a group. */
class GroupSorter {
  readonly capacity: number;
  private readonly keys: PhraseKeys;
  private readonly order: Uint32Array;
  private readonly heads: Bits;
  private readonly buffers: KeySorter;
  /** The first row and the size of each open group. Their items stand side by side in `buffers`. */
  private open: Uint32Array;
  private stillOpen: Uint32Array;
  private openWords = 0;

  constructor(phrases: Phrases, order: Uint32Array, heads: Bits, capacity: number) {
    this.capacity = capacity;
    this.keys = new PhraseKeys(phrases);
    this.order = order;
    this.heads = heads;
    this.buffers = new KeySorter(capacity);
    this.open = allocate(Uint32Array, capacity);
    this.stillOpen = allocate(Uint32Array, capacity);
  }

  release(): void {
    this.buffers.release();
    release(this.open, this.stillOpen);
  }

  /** Sorts the groups in these rows. Rows that exceed the buffers must be one group. */
  sort(from: number, to: number, depth: number): void {
    const pending = [from, to, depth];
    while (pending.length > 0) {
      const [first, end, reached] = pending.splice(-3);
      if (end - first <= this.capacity) this.sortInBuffers(first, end, reached);
      else this.splitInPlace(first, end, reached, pending);
    }
  }

  private sortInBuffers(from: number, to: number, depth: number): void {
    const { items, keys } = this.buffers;
    for (let count = this.openGroups(from, to); count > 0; depth += this.keys.step) {
      this.keys.load(items, keys, count, depth);
      count = this.splitOpenGroups();
    }
  }

  /** Opens each group of two or more. Returns the number of their items. */
  private openGroups(from: number, to: number): number {
    const { order, heads, open } = this;
    const { items } = this.buffers;
    let count = 0;
    let words = 0;
    for (let row = from; row < to; ) {
      const end = nextBit(heads, row + 1);
      if (end - row > 1) {
        open[words++] = row;
        open[words++] = end - row;
        while (row < end) items[count++] = order[row++];
      }
      row = end;
    }
    this.openWords = words;
    return count;
  }

  /** Splits each open group by its keys. Parts of two or more that go on stay open; returns their items' number. */
  private splitOpenGroups(): number {
    const { order, heads, open, stillOpen, buffers, openWords } = this;
    const { items, keys } = buffers;
    let kept = 0;
    let words = 0;
    for (let group = 0, i = 0; group < openWords; group += 2) {
      const rowOffset = open[group] - i;
      const end = i + open[group + 1];
      buffers.sort(i, end);
      while (i < end) {
        const first = i;
        const key = keys[i];
        setBit(heads, rowOffset + first);
        do order[rowOffset + i] = items[i];
        while (++i < end && keys[i] === key);
        if (i - first === 1 || (key & 1) === 1) continue;
        stillOpen[words++] = rowOffset + first;
        stillOpen[words++] = i - first;
        for (let j = first; j < i; j++) items[kept++] = items[j];
      }
    }
    this.open = stillOpen;
    this.stillOpen = open;
    this.openWords = words;
    return kept;
  }

  /** Splits a group that exceeds the buffers by the top eight bits in which its keys differ. */
  private splitInPlace(from: number, to: number, depth: number, pending: number[]): void {
    let ones = 0;
    let zeros = 0;
    this.scanKeys(from, to, depth, (keys, count) => {
      let [anyOnes, anyZeros] = [0, 0];
      for (let i = 0; i < count; i++) {
        anyOnes |= keys[i];
        anyZeros |= ~keys[i];
      }
      ones |= anyOnes;
      zeros |= anyZeros;
    });
    if ((ones & zeros) === 0) {
      if ((ones & 1) === 0) pending.push(from, to, depth + this.keys.step);
      return;
    }
    const shift = Math.max(0, 24 - Math.clz32(ones & zeros));
    const digits = allocate(Uint8Array, to - from);
    this.scanKeys(from, to, depth, (keys, count, offset) => {
      for (let i = 0; i < count; i++) digits[offset + i] = keys[i] >>> shift;
    });
    const ends = permuteByDigit(this.order.subarray(from, to), digits);
    release(digits);
    for (let digit = 0, first = from; digit < 256; first = from + ends[digit++]) {
      setBit(this.heads, first);
      if (from + ends[digit] - first > 1) pending.push(first, from + ends[digit], depth);
    }
  }

  private scanKeys(
    from: number,
    to: number,
    depth: number,
    visit: (keys: Uint32Array, count: number, offset: number) => void,
  ): void {
    const { keys } = this.buffers;
    const batchRows = Math.min(BATCH_ROWS, this.capacity);
    for (let row = from; row < to; row += batchRows) {
      const items = this.order.subarray(row, Math.min(to, row + batchRows));
      this.keys.load(items, keys, items.length, depth);
      visit(keys, items.length, row - from);
    }
  }
}

/** Sorts `items` by `digits` in place (American flag sort). Returns where each digit's items end. */
function permuteByDigit(items: Uint32Array, digits: Uint8Array): Uint32Array {
  const next = new Uint32Array(257);
  for (let i = 0; i < digits.length; i++) next[digits[i]]++;
  sizesToStarts(next);
  const ends = next.slice(1);
  for (let home = 0; home < 256; home++) {
    for (let hole = next[home]; hole < ends[home]; hole++) {
      let item = items[hole];
      for (let digit = digits[hole]; digit !== home; ) {
        const target = next[digit]++;
        const displaced = items[target];
        items[target] = item;
        item = displaced;
        digit = digits[target];
      }
      items[hole] = item;
    }
  }
  return ends;
}
