/** The kernels that the rest of the engine calls, as `workspace.kernels`. */

export { countBitsIn, listBitsIn, previousBit } from "../arrays/bits.kernel.ts";
export { countRunEnds, sizesToStarts, tally, tallyBytes, translate } from "../arrays/counting.kernel.ts";
export { sortKeys } from "../arrays/key-sort.kernel.ts";
export { codeSymbols, translateBytes } from "../compression/run-model.kernel.ts";
export { countInLanes, searchInLanes, searchRoot } from "../external/ebwt/records.kernel.ts";
export { unpackChunk } from "../external/inverse/chunks.kernel.ts";
export { absorbSegments, placeAbsorbed } from "../external/inverse/hosts.kernel.ts";
export { markLoggedRows } from "../external/inverse/marks.kernel.ts";
export { packChunk } from "../external/inverse/pack.kernel.ts";
export { sortRecords } from "../external/inverse/records.kernel.ts";
export { findNear, placeFragments } from "../external/inverse/tape.kernel.ts";
export { moveWalkers, startWalkers } from "../external/inverse/walk.kernel.ts";
export { stepChains } from "../external/merge/chains.kernel.ts";
export { interleave } from "../external/merge/interleave.kernel.ts";
export { packRows, unpackRows } from "../external/merge/table-rows.kernel.ts";
export { cutPhrases, nextTrigger } from "../external/pfp/parse/phrases.kernel.ts";
export { decodeBlock, encodeBlock } from "../external/sort/rename.kernel.ts";
export { commonPrefix, compareWithHead } from "../external/text/compare.kernel.ts";
export { walkUncutCycles } from "../lf/factors.kernel.ts";
export { collectMarks, enterRows } from "../lf/mapping.kernel.ts";
export { fillLanes, walkRounds } from "../lf/walk.kernel.ts";
export { markFactors, seekFactorEnd } from "../lyndon/duval.kernel.ts";
export { copyWithDigit, countDigits, packDigits } from "../rank/quad-vectors.kernel.ts";
export { backwardStepInTree, lfInTree } from "../rank/wavelet-tree.kernel.ts";
export {
  keepLeftmost,
  markNameStarts,
  markSInBytes,
  markSInNames,
  skipLongerFactors,
  tallyBytesAt,
  tallyLengthOneNames,
  tallyNamesAt,
  wrapLmsEntries,
} from "../sais/classify/lms.kernel.ts";
export { unstack } from "../sais/induce/block-queues.kernel.ts";
export { drainL, drainLms, drainS, inlineShortSubstrings } from "../sais/induce/bytes.kernel.ts";
export {
  flipCycleEnds,
  induceNamesL,
  induceNamesS,
  placeLengthOneFactors,
  placeLms,
} from "../sais/induce/names.kernel.ts";
export { expandRuns, induceRunsL, induceRunsS } from "../sais/induce/runs.kernel.ts";
export { loadKeys, loadLeads } from "../sais/name/substring-keys.kernel.ts";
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
} from "../sais/name/substring-sort.kernel.ts";
export { internSubstrings, rehash } from "../sais/name/substring-table.kernel.ts";
export { sampleLongWindows, sampleShortWindows } from "../sais/ranges/choice.kernel.ts";
export { findMarked, takeBefores, takeBytesBefore } from "../sais/ranges/items.kernel.ts";
export { assignNames, greatest, numberNames, shiftBegins } from "../sais/ranges/names.kernel.ts";
export {
  listFirstRequests,
  locateRequests,
  markFollowers,
  packNumbers,
  renumber,
} from "../sais/ranges/parse.kernel.ts";
export { sortBuckets } from "../sais/ranges/radix.kernel.ts";
export { scanBytes } from "../sais/ranges/scan-bytes.kernel.ts";
export { assignCodes, bucketNames, scanNames } from "../sais/ranges/scan-names.kernel.ts";
export {
  groupSuffixes,
  induceSuffixesL,
  induceSuffixesS,
  listEntries,
  seedSuffixes,
} from "../sais/ranges/suffixes.kernel.ts";
export {
  appendRange,
  layOutGroups,
  placeFinds,
  sizeGroups,
  takeRuns,
  writeRuns,
} from "../sais/ranges/write.kernel.ts";
export { assignRanks, orderTies, splitBySuccessors } from "../sais/recurse/refine.kernel.ts";
export { sampleStretches } from "../sais/recurse/repetitive.kernel.ts";
export { moveProbes } from "../search/query/probes.kernel.ts";
export { sift } from "../search/query/sieve.kernel.ts";
