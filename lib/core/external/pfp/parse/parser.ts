import type { ParsePlan } from "../../../../plans/parsing.ts";
import { HardLimit, OverBudget } from "../../../runtime/budget.ts";
import type { Workspace } from "../../../runtime/workspace.ts";
import { CHUNK_BYTES } from "./level.ts";
import { Parse } from "./parse.ts";
import { RecordReader } from "./spell.ts";

/** Chance makes one phrase in 10^7 this many times as long as the mean. */
const LONG_PHRASE = 16;
/** Long phrases may always be this share of the dictionary. */
const LONG_SHARE = 1 / 3;
/** What sorting takes beside the parse itself, for a byte of a dictionary of letters and of one of names, and for a record. */
const SORT_BYTES_PER_LETTER = 8;
const SORT_BYTES_PER_NAME_BYTE = 2;
const SORT_BYTES_PER_RECORD = 128;
/** More collisions than this for each letter mean that the text defeats the hash. */
const MOST_COLLISIONS_PER_LETTER = 4;
const FREE_COLLISIONS = 1 << 20;

/**
 * Keeps a parse small as it grows. It adds a level when the top is full, and where text of few distinct windows
 * has too few triggers, it parses all again with twice as many. Once it has thrown `OverBudget`, it can only be released.
 */
export class Parser {
  parse: Parse;
  private readonly plan: ParsePlan;
  /** It keeps to the plan's memory, for the sort too. */
  readonly workspace: Workspace;
  private readonly budget: HardLimit;
  /** The bytes in long entries, among the first `measured` of the letters' dictionary. */
  private longBytes = 0;
  private measured = 0;

  /** In a heap, the plan's memory counts from its start. */
  constructor(plan: ParsePlan, outer: Workspace) {
    this.plan = plan;
    this.budget = new HardLimit(plan.memoryBytes, [], outer.budget);
    this.workspace = outer.with({ budget: this.budget });
    this.parse = new Parse(plan.phraseLength, this.workspace);
  }

  /** The bytes of the distinct phrases of letters. */
  get dictionaryBytes(): number {
    return this.parse.levels[0].phrases.byteLength;
  }

  /** Throws `OverBudget` if the parse could no longer be sorted within the plan. */
  check(): void {
    const { levels, arrays, ends, letters } = this.parse;
    let bytes = SORT_BYTES_PER_RECORD * ends.length;
    let collisions = 0;
    for (const { byteLength } of arrays) bytes += byteLength;
    for (const { below, phrases, namer } of levels) {
      bytes += phrases.byteLength * (below ? SORT_BYTES_PER_NAME_BYTE : SORT_BYTES_PER_LETTER);
      collisions += phrases.collisions + namer.powers.collisions;
    }
    const isDefeated = collisions > FREE_COLLISIONS + MOST_COLLISIONS_PER_LETTER * letters;
    if (isDefeated || bytes > this.plan.memoryBytes) throw new OverBudget();
  }

  write(letters: Uint8Array): void {
    for (let at = 0; at < letters.length; at += CHUNK_BYTES) {
      this.parse.write(letters.subarray(at, at + CHUNK_BYTES));
      this.adapt();
    }
  }

  /** Ends the open record, which is `copies` times what was written. */
  end(copies = 1): void {
    this.parse.end(copies);
    this.adapt();
  }

  /** To be called after anything is added to `parse`, which it may replace. */
  adapt(): void {
    if (this.hasTooFewTriggers()) this.parseAgain();
    this.limitTop();
  }

  release(): void {
    this.workspace.release(...this.budget.arrays);
  }

  /** The part of `adapt` that keeps the phrases. A level cannot shorten a cycle of one name. */
  limitTop(): void {
    const { parse } = this;
    while (parse.top.names.length > this.plan.topNames + 2 * parse.ends.length) parse.addLevel();
  }

  private hasTooFewTriggers(): boolean {
    const { phraseLength, levels } = this.parse;
    const [{ letters, openBytes }] = levels;
    for (; this.measured < letters.length; this.measured++) {
      const length = letters.items[this.measured];
      if (length > LONG_PHRASE * phraseLength) this.longBytes += length;
    }
    const allowed = Math.max(this.plan.longPhraseBytes, LONG_SHARE * (this.dictionaryBytes + openBytes));
    return phraseLength > 1 && this.longBytes + openBytes > allowed;
  }

  private parseAgain(): void {
    const old = this.parse;
    const closed = old.ends.length;
    old.end();
    while (!this.copy(old, closed, Math.max(1, this.parse.phraseLength / 2))) this.parse.release();
    old.release();
  }

  /** Starts a parse of the records of `old`, of which those from `closed` on stay open. Stops if it has too few triggers. */
  private copy(old: Parse, closed: number, phraseLength: number): boolean {
    const parse = new Parse(phraseLength, this.workspace);
    this.parse = parse;
    this.longBytes = this.measured = 0;
    const buffer = new Uint8Array(CHUNK_BYTES);
    for (let record = 0; record < old.ends.length; record++) {
      const copies = record < closed ? old.copies.items[record] : 1;
      const reader = new RecordReader(old, record);
      for (let left = old.lengthOf(record) / copies; left > 0; left -= buffer.length) {
        const chunk = buffer.subarray(0, left);
        reader.read(chunk);
        parse.write(chunk);
        if (this.hasTooFewTriggers()) return false;
        this.limitTop();
      }
      if (record < closed) parse.end(copies);
    }
    return true;
  }
}
