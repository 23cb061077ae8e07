import { useCallback } from "preact/hooks";
import type { Watch } from "../jobs/job.ts";
import { counted } from "../text/format.ts";
import { CountTable } from "./count-table.tsx";
import { BedDownload } from "./exports.tsx";
import { bedOfHits } from "./in-sequences.ts";
import { Columns, LeftOut, useList } from "./list-reading.tsx";
import { Matches } from "./matches.tsx";
import { Pending } from "./pending.tsx";
import type { Search } from "./searchable.ts";
import { tallyOf } from "./tally.ts";
import { useAnswer } from "./use-answer.ts";

/** A count for each pattern of the list, and the hits of the one that is chosen. */
export function PatternCounts({ searchable, settings }: Search) {
  const { list, correct } = useList(searchable, "list");
  const countHits = useCallback(
    async (watch: Watch) => {
      const totals = await searchable.countAll(list.patterns, settings, watch);
      return tallyOf({ searchable, settings }, list.patterns, Array.from(totals));
    },
    [searchable, list, settings],
  );
  const counting = useAnswer(countHits);
  const tally = counting.value;
  const total = tally?.totals.reduce((sum, count) => sum + count, 0) ?? 0;

  return (
    <>
      <Columns list={list} correct={correct} />
      <LeftOut entries={list.leftOut} />
      <Pending answer={counting} work="Counting" />
      {tally && tally.rows.length > 0 && (
        <div class="stack" aria-busy={counting.isStale}>
          <div class="row spread">
            <p role="status" class="list-count">
              {counted(total, "hit")} of {counted(tally.rows.length, "pattern")}
            </p>
            {searchable.kind === "sequences" && (
              <BedDownload
                count={total}
                make={(watch) => bedOfHits(searchable.index, list.patterns, settings, watch)}
              />
            )}
          </div>
          <CountTable tally={tally}>
            {(row) => <Matches searchable={searchable} settings={settings} pattern={tally.rows[row]} />}
          </CountTable>
        </div>
      )}
    </>
  );
}
