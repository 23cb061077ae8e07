/** The kernels that the rest of the engine calls, through wasm/dispatch.ts. */
export { sizesToStarts, tally, tallyBytes, translate } from "./arrays.ts";
export { countBitsIn, listBitsIn } from "./bits.ts";
export { markFactors } from "./duval.ts";
export { drainL, drainS, drainSeeds, drainTurns } from "./induce-bytes.ts";
export { flipCycleEnds, induceNamesL, induceNamesS, placeSeeds, placeSingles } from "./induce-names.ts";
export { expandRuns, induceRunsL, induceRunsS } from "./induce-runs.ts";
export { sortKeys } from "./key-sort.ts";
export {
  keepLeftmost,
  markPhraseStarts,
  markSInBytes,
  markSInNames,
  tallyBytesAt,
  tallyNamesAt,
  wrapSeeds,
} from "./lms.ts";
export {
  countUp,
  gatherDigit,
  keyDifferences,
  markHeads,
  nameGroups,
  scatterByLead,
  scatterKeys,
  sortSmallGroups,
  takeDigits,
} from "./phrase-groups.ts";
export { loadKeys, loadLeads } from "./phrase-keys.ts";
export { internPhrases, rehash } from "./phrase-table.ts";
export { assignRanks, orderTies, sweep } from "./refine.ts";
export { sampleStretches } from "./stretches.ts";
