/** Interleaves the bytes of all ranges of rows, group by group, into the last column. */
import { viewOf } from "../../arrays/symbols.ts";
import { inChunks } from "../../runtime/chunks.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import { LENGTH_ONE, REQUEST_WORDS } from "./parse.kernel.ts";
import type { Layout } from "./suffixes.ts";
import type { Assembly } from "./write.kernel.ts";

/** What a range of rows adds to the mixed groups. */
export interface RangeBytes {
  bytes: Uint8Array;
  /** By mixed group, where its bytes end. */
  ends: Uint32Array;
  finds: Uint32Array;
  findCount: number;
}

export class ColumnAssembly implements Assembly {
  readonly last: Uint8Array;
  readonly lastView: DataView;
  readonly next: Uint32Array;
  /** By request. */
  readonly rows: Uint32Array;
  readonly lengthOneRows: Uint32Array;
  lengthOneCount = 0;
  row = 0;
  mixedCount = 0;
  private readonly workspace: Workspace;

  constructor(length: number, groupCount: number, requestCount: number, workspace: Workspace) {
    this.workspace = workspace;
    this.last = workspace.allocate(Uint8Array, length);
    this.lastView = viewOf(this.last);
    this.next = workspace.allocate(Uint32Array, groupCount);
    this.lengthOneRows = workspace.allocate(Uint32Array, 256);
    this.rows = workspace.allocate(Uint32Array, requestCount);
  }

  /** Fills the rows that no range has: those of uniform groups, and of factors of length 1. */
  layOut({ groups, groupNumbers, lengthOneCounts }: Layout, requests: Uint32Array): void {
    const { last, lengthOneRows, rows, workspace } = this;
    inChunks(groups.length, (from, to) =>
      workspace.kernels.layOutGroups(this, groups, groupNumbers, from, to),
    );
    for (const [symbol, row] of lengthOneRows.entries())
      last.fill(symbol, row, row + lengthOneCounts[symbol]);
    for (let request = 0, at = 0; request < rows.length; request++, at += REQUEST_WORDS) {
      if (requests[at] & LENGTH_ONE) rows[request] = lengthOneRows[requests[at] & 255] + requests[at + 1];
    }
    workspace.release(groups, groupNumbers, requests);
  }

  /** Adds the next range, and consumes it. */
  append(range: RangeBytes): void {
    const { workspace } = this;
    const bytes = workspace.copyIn(range.bytes, { consume: true });
    const ends = workspace.copyIn(range.ends, { consume: true });
    const finds = workspace.copyIn(range.finds, { consume: true });
    const view = viewOf(bytes);
    inChunks(ends.length, (from, to) => workspace.kernels.appendRange(this, view, ends, from, to));
    inChunks(range.findCount, (from, to) =>
      workspace.kernels.placeFinds(this, ends, finds, this.rows, from, to),
    );
    workspace.release(bytes, ends, finds);
  }
}
