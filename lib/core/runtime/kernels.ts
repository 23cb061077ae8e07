/** The kernels that the rest of the engine calls, as `workspace.kernels`. */

export { countBitsIn, listBitsIn } from "../arrays/bits.kernel.ts";
export { sizesToStarts, tally, tallyBytes, translate } from "../arrays/counting.kernel.ts";
export { sortKeys } from "../arrays/key-sort.kernel.ts";
export { stepChains } from "../blocks/chains.kernel.ts";
export { commonPrefix, compareWithHead } from "../blocks/compare.kernel.ts";
export { countCrowd, readForCrowd, stepCrowd } from "../blocks/crowd.kernel.ts";
export { interleave } from "../blocks/interleave.kernel.ts";
export { countInLanes, searchInLanes, searchRoot } from "../blocks/records.kernel.ts";
export { decodeBlock, encodeBlock } from "../blocks/rename.kernel.ts";
export { packRows, unpackRows } from "../blocks/table-rows.kernel.ts";
export { codeSymbols, translateBytes } from "../compression/run-model.kernel.ts";
export { walkUncutCycles } from "../lf/factors.kernel.ts";
export { collectMarks, enterRows } from "../lf/mapping.kernel.ts";
export { fillLanes, walkRounds } from "../lf/walk.kernel.ts";
export { markFactors, seekFactorEnd } from "../lyndon/duval.kernel.ts";
export { addPhrases, draftEntry, nextTrigger } from "../repeats/parse.kernel.ts";
export {
  keepLeftmost,
  markPhraseStarts,
  markSInBytes,
  markSInNames,
  tallyBytesAt,
  tallyNamesAt,
  wrapLmsEntries,
} from "../sais/classify/lms.kernel.ts";
export { unstack } from "../sais/induce/block-queues.kernel.ts";
export { drainL, drainLms, drainS, inlineShortPhrases } from "../sais/induce/bytes.kernel.ts";
export {
  flipCycleEnds,
  induceNamesL,
  induceNamesS,
  placeLengthOneFactors,
  placeLms,
} from "../sais/induce/names.kernel.ts";
export { expandRuns, induceRunsL, induceRunsS } from "../sais/induce/runs.kernel.ts";
export { loadKeys, loadLeads } from "../sais/name/phrase-keys.kernel.ts";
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
} from "../sais/name/phrase-sort.kernel.ts";
export { internPhrases, rehash } from "../sais/name/phrase-table.kernel.ts";
export { assignRanks, orderTies, sweep } from "../sais/recurse/refine.kernel.ts";
export { sampleStretches } from "../sais/recurse/repetitive.kernel.ts";
export { copyWithDigit, countDigits, packDigits } from "../succinct/quad-vectors.kernel.ts";
export { backwardStepInTree, lfInTree } from "../succinct/wavelet-tree.kernel.ts";
export { unpackChunk } from "../sweeps/chunks.kernel.ts";
export { absorbSegments, placeAbsorbed } from "../sweeps/hosts.kernel.ts";
export { markLoggedRows } from "../sweeps/marks.kernel.ts";
export { packChunk } from "../sweeps/pack.kernel.ts";
export { sortRecords } from "../sweeps/records.kernel.ts";
export { findNear, placePieces } from "../sweeps/tape.kernel.ts";
export { moveWalkers, startWalkers } from "../sweeps/walk.kernel.ts";
