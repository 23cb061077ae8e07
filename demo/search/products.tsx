import type { Amplicon, List, SequenceIndex } from "bbwt";
import { useCallback, useMemo } from "preact/hooks";
import type { Watch } from "../jobs/job.ts";
import { counted, formatCount } from "../text/format.ts";
import { CountTable } from "./count-table.tsx";
import { BedDownload } from "./exports.tsx";
import { HitList } from "./hit-list.tsx";
import { ask, bedOf, hitsAt } from "./in-sequences.ts";
import { Columns, LeftOut, useList } from "./list-reading.tsx";
import { type PrimerPair, pairsIn } from "./lists.ts";
import { Pending } from "./pending.tsx";
import { groupsOf } from "./records.ts";
import type { Hits, SequenceSearch, Settings } from "./searchable.ts";
import type { Tally } from "./tally.ts";
import { useAnswer } from "./use-answer.ts";

interface Found {
  products: List<Amplicon>;
  tally: Tally;
  /** Each pair's products. */
  hits: Hits[];
}

async function amplify(
  index: SequenceIndex,
  pairs: PrimerPair[],
  settings: Settings,
  watch: Watch,
): Promise<Found> {
  const { maxLength, grouping } = settings;
  const primers = pairs.map(({ primers }) => primers);
  const products = await ask(pairs, { ...settings, pam: "" }, (_, query) =>
    index.amplicons(primers, { ...query, maxLength, ...watch }),
  );
  const productAt = (at: number): Amplicon => products.at(at) as Amplicon;
  const totals = pairs.map(() => 0);
  for (const { pair } of products) totals[pair]++;
  // The products ascend by pair.
  const starts = [0];
  for (const [pair, total] of totals.entries()) starts.push(starts[pair] + total);

  const groups = grouping === "none" ? undefined : groupsOf(index, grouping);
  function* cells(from: number, to: number) {
    for (let at = starts[from]; groups && at < starts[to]; at++) {
      yield { pattern: productAt(at).pair - from, group: groups.groupOf(productAt(at)), count: 1 };
    }
  }
  const split: Tally["split"] = groups && { groups, count: async (from, to) => cells(from, to) };
  const hits = totals.map((length, pair) =>
    hitsAt(index, { length, at: (at) => (at < length ? productAt(starts[pair] + at) : undefined) }, settings),
  );
  return { products, hits, tally: { titles: ["Pair", "Products"], rows: pairs, totals, split } };
}

/** How many products each pair of primers has, and those of the pair that is chosen. */
export function Products({ searchable, settings }: SequenceSearch) {
  const { index } = searchable;
  const { list, correct } = useList(searchable, "pairs");
  const { pairs, leftOut } = useMemo(() => pairsIn(list), [list]);
  const answer = useAnswer(
    useCallback((watch: Watch) => amplify(index, pairs, settings, watch), [index, pairs, settings]),
  );
  const found = answer.value;

  return (
    <>
      <Columns list={list} correct={correct} />
      <LeftOut entries={leftOut} />
      <Pending answer={answer} work="Searching" />
      {found && found.hits.length > 0 && (
        <div class="stack" aria-busy={answer.isStale}>
          <div class="row spread">
            <p role="status" class="list-count">
              {counted(found.products.length, "product")} of {counted(found.hits.length, "pair")}
            </p>
            <BedDownload
              name="products.bed"
              count={found.products.length}
              make={async () => bedOf(index, found.products, found.tally.rows)}
            />
          </div>
          <CountTable tally={found.tally}>
            {(pair) =>
              found.hits[pair].length > 0 ? (
                <HitList searchable={searchable} hits={found.hits[pair]} item="product" />
              ) : (
                <p class="hint">
                  No product of up to {formatCount(settings.maxLength)} letters. Write both primers from 5′ to
                  3′, or allow more mismatches.
                </p>
              )
            }
          </CountTable>
          <p class="hint">A product includes its primers, and is shown on the forward primer’s strand.</p>
        </div>
      )}
    </>
  );
}
