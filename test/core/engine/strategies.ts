import { DEFAULT_TUNING } from "../../../lib/core/sorting/tuning.ts";

const never = Number.POSITIVE_INFINITY;
const direct = { ...DEFAULT_TUNING, dictionaryFrom: never };
const dictionary = { ...DEFAULT_TUNING, dictionaryFrom: 0, dictionaryShare: 8, repetitiveFrom: never };
const repetitive = { ...dictionary, repetitiveFrom: 0, repetitiveShare: 1000 };

/** Thresholds that force each path of the sorter, and each way out of one, on small inputs. */
export const strategies = {
  default: DEFAULT_TUNING,
  "recursion only": { ...direct, refineFrom: never },
  refining: { ...direct, refineFrom: 0, refineBudget: 1000 },
  "refining given up": { ...direct, refineFrom: 0, refineBudget: 0.3 },
  "groups split in place": { ...direct, bufferFloor: 2, refineFrom: 0 },
  dictionary,
  "dictionary given up": { ...dictionary, dictionaryShare: 0, dictionaryGrace: 16 },
  repetitive,
  "repetitive given up": { ...repetitive, repetitiveShare: 0.6 },
};
