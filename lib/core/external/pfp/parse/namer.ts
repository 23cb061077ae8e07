import { Growing } from "../../../arrays/growing.ts";
import { viewOf } from "../../../arrays/symbols.ts";
import { OVERRUN } from "../../../runtime/portable.ts";
import type { Workspace } from "../../../runtime/workspace.ts";
import { Dictionary } from "./dictionary.ts";

/** A power's entry: its loop, the phrase after it, and how often the loop comes, as a double. */
const POWER_BYTES = 16;
const NONE = -1;

/** A name stands for an entry of a level's phrases, or for one of its powers. */
export const nameOfPhrase = (phrase: number): number => 2 * phrase;
export const nameOfPower = (power: number): number => 2 * power + 1;
export const isPower = (name: number): boolean => (name & 1) === 1;
export const entryOf = (name: number): number => name >>> 1;

/**
 * Turns the phrases of one cycle after another into names. Each run of a loop becomes a power, so no name follows
 * itself. A cycle that starts with a loop gives that run's name last, since its end may belong to the same run.
 */
export class Namer {
  readonly powers: Dictionary;
  /** The names so far. The caller takes them, and clears it. */
  readonly names: Growing<Uint32Array>;
  /** For each cycle, how many copies of a loop come before its first name. */
  readonly leads: Growing<Float64Array>;
  private readonly draft = viewOf(new Uint8Array(POWER_BYTES + OVERRUN));
  /** The run that is open. */
  private loop = NONE;
  private times = 0;
  /** The run that the cycle started with, if any, and the phrase with which its names start. */
  private headLoop = NONE;
  private headTimes = 0;
  private first = NONE;

  constructor(workspace: Workspace) {
    this.powers = new Dictionary(workspace);
    this.names = new Growing(Uint32Array, workspace);
    this.leads = new Growing(Float64Array, workspace);
  }

  loopOf(power: number): number {
    return this.powers.view.getUint32(POWER_BYTES * power, true);
  }

  nextOf(power: number): number {
    return this.powers.view.getUint32(POWER_BYTES * power + 4, true);
  }

  timesOf(power: number): number {
    return this.powers.view.getFloat64(POWER_BYTES * power + 8, true);
  }

  addTokens(tokens: Int32Array, to: number): void {
    const { names } = this;
    // Each token gives one name at most, and so does the run that is open.
    names.reserve(to + 1);
    const { items } = names;
    for (let at = 0; at < to; ) {
      const token = tokens[at++];
      if (token < 0) {
        this.add(~token, tokens[at++]);
        continue;
      }
      this.add(token, 0);
      let { length } = names;
      while (at < to && tokens[at] >= 0) items[length++] = nameOfPhrase(tokens[at++]);
      names.length = length;
    }
  }

  /** Adds a phrase, or with `times` above 0 that many of a loop. */
  add(phrase: number, times: number): void {
    if (phrase === this.loop) {
      this.times += times;
      return;
    }
    if (this.first !== NONE) this.closeRun(phrase);
    else if (this.loop !== NONE || times === 0) {
      this.first = phrase;
      this.headLoop = this.loop;
      this.headTimes = this.times;
    }
    this.loop = times === 0 ? NONE : phrase;
    this.times = times;
    if (times === 0) this.names.push(nameOfPhrase(phrase));
  }

  /**
   * Ends a cycle. A cycle that is one run gets the name of its loop, and then stands for several `copies`.
   * `lead` copies of `loop` came before its first name.
   */
  end(): { copies: number; loop: number; lead: number } {
    const { first, headLoop, headTimes } = this;
    const copies = first === NONE && this.loop !== NONE ? this.times : 1;
    if (first === NONE) {
      if (this.loop !== NONE) this.names.push(nameOfPhrase(this.loop));
    } else {
      if (headLoop !== NONE) this.add(headLoop, headTimes);
      this.closeRun(first);
    }
    this.leads.push(headTimes);
    this.loop = this.headLoop = this.first = NONE;
    this.times = this.headTimes = 0;
    return { copies, loop: headLoop, lead: headTimes };
  }

  private closeRun(next: number): void {
    if (this.loop === NONE) return;
    const { draft } = this;
    draft.setUint32(0, this.loop, true);
    draft.setUint32(4, next, true);
    draft.setFloat64(8, this.times, true);
    this.names.push(nameOfPower(this.powers.intern(draft, 0, POWER_BYTES)));
  }
}
