import { DEFAULT_TUNING } from "../../../lib/core/runtime/tuning.ts";
import { Workspace } from "../../../lib/core/runtime/workspace.ts";

const never = Number.POSITIVE_INFINITY;
const induction = { ...DEFAULT_TUNING, rangesFrom: never };
const direct = { ...induction, dictionaryFrom: never };
const dictionary = { ...induction, dictionaryFrom: 0, dictionaryShare: 8, repetitiveFrom: never };
const repetitive = { ...dictionary, repetitiveFrom: 1, repetitiveShare: 1000, runShare: 2 };

const byNames = {
  ...dictionary,
  rangesFrom: 0,
  rangesVariety: 0,
  lmsVariety: never,
  bytesVariety: never,
  aloneDensity: 1,
  tieBudget: 1e6,
};

const paths = {
  "ranges by names": { ...byNames, wholeNameShare: 0 },
  "ranges by whole names": { ...byNames, wholeNameShare: 1 },
  "ranges by LMS positions": { ...byNames, lmsVariety: 0 },
  "ranges by bytes": { ...byNames, bytesVariety: 0 },
  "recursion only": { ...direct, refineFrom: never },
  refining: { ...direct, refineFrom: 0, refineBudget: 1000 },
  "refining given up": { ...direct, refineFrom: 0, refineBudget: 0.3 },
  "groups split in place": { ...direct, bufferFloor: 2, refineFrom: 0 },
  dictionary,
  "dictionary given up": { ...dictionary, dictionaryShare: 0, dictionaryGrace: 16 },
  repetitive,
  "repetitive, sorted below": { ...repetitive, dictionaryShare: 1 },
  "repetitive given up": { ...repetitive, runShare: 0.3 },
};

/** Workspaces whose thresholds force each path of the sorter, and each way out of one, on small inputs, in either language. */
export const strategies = {
  default: new Workspace(),
  ...Object.fromEntries(
    Object.entries(paths).flatMap(([name, tuning]) => [
      [name, new Workspace({ tuning: { ...tuning, wasmFrom: never } })],
      [`${name}, in WebAssembly`, new Workspace({ tuning: { ...tuning, wasmFrom: 0 } })],
    ]),
  ),
};
