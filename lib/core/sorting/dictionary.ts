/**
 * Step 3 of the paper where few phrases are distinct: hash them all, and sort only the distinct ones.
 * The dictionary then stands in for the text, and is small enough to stay in the cache.
 */
import { allocate, release } from "../../contract/memory.ts";
import { createBits, listBits, nextBit } from "../bits.ts";
import { allocateLike, copySymbols, isBytes, translate, viewOf } from "../symbols.ts";
import { BYTE_GUARD } from "./induce-bytes.ts";
import { NAME_LIMIT } from "./induce-names.ts";
import type { Level, LevelSymbols } from "./lms.ts";
import { sortPhrases } from "./phrase-sort.ts";
import { PhraseTable } from "./phrase-table.ts";
import { type Context, stage } from "./tuning.ts";

/** The distinct phrases of a level. A phrase's *name* is its rank among them. */
export interface Dictionary<T extends LevelSymbols = LevelSymbols> {
  /** For each phrase a guard, which exceeds every S symbol, then its symbols and its closing symbol. */
  symbols: T;
  /** By name, where a phrase's first symbol is. */
  begins: Uint32Array;
  /** By name, where a phrase's closing symbol is: the seed of the S* position that follows it. */
  closings: Uint32Array;
}

const PHRASES_PER_CALL = 1 << 12;
/** A closing symbol and a guard lie between one phrase of a dictionary and the next. */
const GAP = 2;

/** Fills `names` with the name of each phrase, or gives up where the dictionary would not pay. */
export function parse<T extends LevelSymbols>(
  level: Level<T>,
  alphabetSize: number,
  names: Uint32Array,
  context: Context,
): Dictionary<T> | undefined {
  const guard = isBytes(level.symbols) ? Uint8Array.of(BYTE_GUARD) : Uint32Array.of(NAME_LIMIT);
  const table = new PhraseTable(guard, Math.min(4 * level.phraseCount, 2 ** 30 - 1));
  listBits(level.lms, names);
  const isParsed = internPhrases(level, table, names, stage(context, 0.05, 0.75));
  table.finish();
  if (!isParsed) {
    release(table.bytes, table.begins);
    return undefined;
  }

  const { count } = table;
  const width = guard.BYTES_PER_ELEMENT;
  const words = new Uint32Array(table.bytes.buffer, 0, table.byteLength >>> 2);
  const symbols = (width === 1 ? table.bytes.subarray(0, table.byteLength) : words) as T;
  const offsets = table.begins;
  for (let id = 0; id < count; id++) offsets[id] /= width;
  offsets[count] = symbols.length + 1;
  const order = allocate(Uint32Array, count);
  const none = createBits(count);
  const phrases = {
    symbols,
    alphabetSize,
    count,
    begins: offsets,
    gap: GAP,
    phraseStarts: none,
    starts: none,
  };
  sortPhrases(phrases, order, stage(context, 0.75, 0.9));

  const begins = allocate(Uint32Array, count);
  const closings = allocate(Uint32Array, count);
  for (let name = 0; name < count; name++) {
    begins[name] = offsets[order[name]];
    closings[name] = offsets[order[name] + 1] - GAP;
  }
  const nameOfId = offsets;
  for (let name = 0; name < count; name++) nameOfId[order[name]] = name;
  translate(names, nameOfId, stage(context, 0.9, 1).report);
  release(order, nameOfId);
  return { symbols, begins, closings };
}

/** Replaces the start of each phrase in `ids` with its number in the table. */
function internPhrases(
  level: Level,
  table: PhraseTable,
  ids: Uint32Array,
  { tuning, report }: Context,
): boolean {
  const { symbols, starts, phraseStarts, phraseCount } = level;
  const width = symbols.BYTES_PER_ELEMENT;
  const text = viewOf(symbols);
  let copy: LevelSymbols = symbols.slice(0, 0);
  let copyView = text;

  /** For a phrase that wraps, or is too near the end to be read in words. */
  const internCopy = (begin: number, end: number, closing: number): number => {
    if ((end - begin) * width > table.byteLimit) return -1;
    if (copy.length < end - begin + 8) {
      copy = allocateLike(symbols, Math.max(2 * copy.length, end - begin + 8)) as LevelSymbols;
      copyView = viewOf(copy);
    }
    copySymbols(symbols, begin, end, copy, 0);
    copy[end - begin] = closing;
    return table.intern(copyView, 0, (end - begin + 1) * width);
  };

  for (let k = 0, cycleEnd = 0, firstSymbol = 0, checkAt = 0; k < phraseCount; ) {
    if (k === cycleEnd) {
      cycleEnd = nextBit(phraseStarts, k + 1);
      firstSymbol = symbols[ids[k]];
    }
    if (k >= checkAt) {
      checkAt = k + PHRASES_PER_CALL;
      const reach = checkAt < phraseCount ? ids[checkAt] : symbols.length;
      table.byteLimit = tuning.dictionaryGrace + reach * width * tuning.dictionaryShare;
      report(k / phraseCount, "parsing");
    }
    const wraps = k === cycleEnd - 1;
    const to = Math.min(cycleEnd - 1, checkAt);
    if (!wraps && ids[to] + 8 <= symbols.length) {
      if (!internRange(table, text, width, ids, k, to)) return false;
      k = to;
      continue;
    }
    const end = wraps ? nextBit(starts, ids[k] + 1) : ids[k + 1];
    const id = internCopy(ids[k], end, wraps ? firstSymbol : symbols[end]);
    if (id < 0) return false;
    ids[k++] = id;
  }
  release(copy);
  return true;
}

function internRange(
  table: PhraseTable,
  text: DataView,
  width: number,
  ids: Uint32Array,
  from: number,
  to: number,
): boolean {
  for (let k = from; k < to; k++) {
    const id = table.intern(text, ids[k] * width, (ids[k + 1] - ids[k] + 1) * width);
    if (id < 0) return false;
    ids[k] = id;
  }
  return true;
}
