/**
 * The inverse BBWT in a fixed memory. The column stays in a file, and LF is a rank in one chunk of it.
 *
 * inverseInSweeps
 *   1. the first round cuts the cycles of LF at random rows
 *        walkSegments   a walker from each cut to the next; their symbols go on a tape
 *        sortCycles     links the segments, and orders the cycles by least row
 *        placeCycles    gives each segment its place in the text
 *        writeText      puts the tape in that order, a window at a time
 *   2. keepUncutRows    what is left is the BBWT of the factors that met no cut, which are short
 *   3. decodeUncut      the same steps, on rounds that cut every row of a range, from the lowest
 *   4. CutCycles.merge  the two texts become one
 */
import type { ByteFile, ByteSource, Scratch } from "../../../contract/io.ts";
import { silent } from "../../../contract/report.ts";
import { joinFiles, partOf, sourceOf } from "../../../memory/files.ts";
import type { SweepPlan } from "../../../plans/sweeps.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import { inHeap } from "../stages.ts";
import { ChunkedColumn } from "./chunks.ts";
import { CutCycles, ENTRY_BYTES } from "./cut-cycles.ts";
import { placeCycles, sortCycles } from "./cycles.ts";
import { copyBackwards, FileWindow } from "./file-window.ts";
import { writeText } from "./tape.ts";
import { walkSegments } from "./walk.ts";

type Files = Record<keyof SweepPlan["files"], ByteFile>;

/** Where the shares of the progress end: packing, and all decoding. */
const PACKED = 0.08;
const DECODED = 0.99;
/** The walk's share of a round. */
const WALKED = 0.8;

/** Fills `result` with the text whose BBWT is `source`. Meanwhile it holds the column. */
export async function inverseInSweeps(
  source: ByteSource,
  result: ByteFile,
  scratch: Scratch,
  plan: SweepPlan,
  outer: Workspace,
  seed: number = Math.floor(Math.random() * 2 ** 30),
): Promise<void> {
  if (source.size === 0) return;
  await inHeap(outer, plan.memoryBytes, async (workspace) => {
    const files: Files = {
      tape: await scratch.create(plan.files.tape),
      growth: await scratch.create(plan.files.growth),
      marks: await scratch.create(plan.files.marks),
    };
    await invert(source, result, files, plan, seed, workspace);
  });
}

async function invert(
  source: ByteSource,
  file: ByteFile,
  files: Files,
  plan: SweepPlan,
  seed: number,
  workspace: Workspace,
): Promise<void> {
  const buffer = workspace.allocate(Uint8Array, plan.bufferBytes);
  const column = await ChunkedColumn.pack(
    source,
    joinFiles(files.growth, file),
    plan,
    workspace.stage(0, PACKED),
  );
  const isResident = column.packedBytes <= plan.residentBytes;
  const cuts = { firstChunk: 0, endChunk: column.chunkCount, cutsPerChunk: plan.cutsPerChunk, seed };
  const decoding = workspace.stage(PACKED, DECODED);
  const segments = walkSegments(column, cuts, files, plan, decoding.stage(0, WALKED), isResident);
  const cutShare = segments.length / file.size;
  const placing = decoding.stage(WALKED * cutShare, cutShare);
  const cycleCount = sortCycles(segments, placing.stage(0, 0.12));

  // The tape's file ends in the list of the cut cycles, and then the uncut rows.
  const uncutLength = file.size - segments.length;
  const uncutFile = partOf(files.tape, files.tape.size - uncutLength, uncutLength);
  const listBytes = cycleCount * ENTRY_BYTES;
  const tape = partOf(files.tape, 0, files.tape.size - uncutLength - listBytes);
  const fragments = partOf(tape, 0, segments.tapeLength);
  const cycles = new CutCycles(partOf(files.tape, tape.size, listBytes), buffer);
  placeCycles(segments, (row, bytes) => cycles.add(row, bytes), placing.stage(0.12, 0.2));
  if (uncutLength > 0) keepUncutRows(column, files.marks, uncutFile, cycles, plan, workspace);
  writeText(segments, fragments, file, plan, placing.stage(0.2, 1));
  workspace.release(segments.records);
  if (uncutLength === 0) return;

  const uncutText = partOf(file, segments.length, uncutLength);
  await decodeUncut(uncutFile, uncutText, { ...files, tape }, cycles, plan, decoding.stage(cutShare, 1));
  const windowOn = (of: ByteFile): FileWindow =>
    new FileWindow(of, workspace.allocate(Uint8Array, plan.bufferBytes));
  const uncut = windowOn(uncutFile);
  const text = windowOn(file);
  copyBackwards(text, file.size, uncut, uncutLength, uncutLength);
  cycles.merge(windowOn(file), segments.length, uncut, uncutLength, text);
}

/** Writes the symbols of the rows with no mark to `into`, and takes all marks off. */
function keepUncutRows(
  column: ChunkedColumn,
  marksFile: ByteFile,
  into: ByteFile,
  cycles: CutCycles,
  { bufferBytes }: SweepPlan,
  workspace: Workspace,
): void {
  const marks = new FileWindow(marksFile, workspace.allocate(Uint8Array, bufferBytes));
  const kept = new FileWindow(into, workspace.allocate(Uint8Array, bufferBytes));
  const symbols = workspace.allocate(Uint8Array, column.chunkRows);
  let count = 0;
  cycles.rewind();
  for (let chunk = 0; chunk < column.chunkCount; chunk++) {
    const firstRow = chunk * column.chunkRows;
    const rows = column.rowsIn(chunk);
    const firstMark = marks.toChange(firstRow / 8);
    let isUnpacked = false;
    for (let byte = 0; 8 * byte < rows; byte++) {
      const marked = marks.bytes[firstMark + byte];
      marks.bytes[firstMark + byte] = 0;
      if (marked === 255) continue;
      if (!isUnpacked) workspace.kernels.unpackChunk(column.load(chunk), chunk, symbols);
      isUnpacked = true;
      for (let offset = 8 * byte; offset < Math.min(rows, 8 * byte + 8); offset++) {
        if ((marked >>> (offset & 7)) & 1) continue;
        cycles.replaceKeys(firstRow + offset, count);
        kept.bytes[kept.toChange(count++)] = symbols[offset];
      }
    }
  }
  cycles.replaceKeys(column.length, count);
  marks.flush();
  kept.flush();
  workspace.release(marks.bytes, kept.bytes, symbols);
}

/** A round meets all cycles whose least row is in its range, so it gives the text before the last round's. */
async function decodeUncut(
  file: ByteFile,
  text: ByteFile,
  files: Files,
  cycles: CutCycles,
  plan: SweepPlan,
  workspace: Workspace,
): Promise<void> {
  const packed = joinFiles(files.growth, file);
  const column = await ChunkedColumn.pack(sourceOf(file), packed, plan, workspace.stage(0, PACKED));
  const rounds = workspace.stage(PACKED, 1);
  const quiet = workspace.with({ report: silent });
  let done = 0;
  cycles.rewind();
  for (let firstChunk = 0; done < text.size; firstChunk += plan.chunksPerRound) {
    const endChunk = Math.min(firstChunk + plan.chunksPerRound, column.chunkCount);
    const cuts = { firstChunk, endChunk, cutsPerChunk: column.chunkRows, seed: 0 };
    const segments = walkSegments(column, cuts, files, plan, quiet);
    sortCycles(segments, quiet);
    placeCycles(segments, (row, bytes) => cycles.replaceKeys(row, done + bytes), quiet);
    done += segments.length;
    writeText(segments, files.tape, partOf(text, text.size - done, segments.length), plan, quiet);
    workspace.release(segments.records);
    rounds.report("inverting", done, text.size);
  }
  cycles.replaceKeys(column.length, done);
}
