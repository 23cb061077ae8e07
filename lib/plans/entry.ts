import type { Limits } from "../contract/protocol.ts";

/** Upper bounds on the bytes that a call needs, beyond the fixed ones. */
export interface Cost {
  /** All that `memoryLimit` covers. */
  memory: number;
  /** What a result in memory adds to that. */
  result?: number;
  /** The quota that it takes, scratch files included. */
  storage?: number | undefined;
  /** Whether the input is too large to be worked on in one piece. */
  inBlocks?: boolean;
}

/** What a cost may depend on, beside the size. */
export interface CostOptions {
  readonly limits: Limits;
  readonly blockSize: number;
}

export type CostOf = (size: number, options: CostOptions) => Cost;

/** One operation. `Signature` is its job's: what the client sends, and what the worker answers. */
export interface Entry<Signature> {
  readonly cost: CostOf;
  /** Only a type: it is never set. */
  readonly signature?: Signature;
}

export function entry<Signature extends (...args: never[]) => unknown>(cost: CostOf): Entry<Signature> {
  return { cost };
}
