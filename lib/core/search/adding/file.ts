import type { Packed } from "../../../contract/lists.ts";
import { allocate } from "../../../memory/allocate.ts";
import { startOf } from "../../arrays/symbols.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import { fileOfRuns, type RunSettings } from "../build/runs.ts";
import type { Labels } from "../common/record-table.ts";
import type { SequenceIndex } from "../sequence-index.ts";
import { mergeIntoRuns, type SortTask } from "./merge.ts";

/**
 * The chunks of the file of a run-length index with `sequences` after its records. `labels` are those of all. It gives
 * nothing if they hold its terminator, if the merge gives up, or if the runs become too many.
 */
export async function addToRuns(
  index: SequenceIndex,
  sequences: Packed,
  labels: Labels,
  { mostRuns, spacing }: RunSettings,
  workspace: Workspace,
  helper?: SortTask,
): Promise<Uint8Array<ArrayBuffer>[] | undefined> {
  if (!index.circular && sequences.bytes.includes(0)) return undefined;
  const sections = await mergeIntoRuns(index, sequences, spacing, workspace, helper);
  if (!sections || sections.symbols.length > mostRuns) return undefined;
  const lengths = index.lengths();
  const ends = allocate(Uint32Array, lengths.length + sequences.ends.length);
  for (let record = 0; record < ends.length; record++) {
    const added = record - lengths.length;
    const length = added < 0 ? lengths[record] : sequences.ends[added] - startOf(sequences.ends, added);
    ends[record] = startOf(ends, record) + length + Number(!index.circular);
  }
  return fileOfRuns(sections, ends, labels, index.circular);
}
