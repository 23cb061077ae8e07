import { useSignal } from "@preact/signals";
import { useCallback, useMemo } from "preact/hooks";
import type { Watch } from "../jobs/job.ts";
import { unitOf } from "../text/encodings.ts";
import { counted, formatCount } from "../text/format.ts";
import { keepFocusNear } from "../ui/layout.tsx";
import { CountTable } from "./count-table.tsx";
import { BedDownload } from "./exports.tsx";
import { HitList } from "./hit-list.tsx";
import { bedOfHits } from "./in-sequences.ts";
import { Pending } from "./pending.tsx";
import type { NamedPattern, Search } from "./searchable.ts";
import { tallyOf } from "./tally.ts";
import { useAnswer } from "./use-answer.ts";
import { WhyNone } from "./why-none.tsx";

/** How many hits are located at each key, and how many on request. */
const QUICK_LIMIT = 1000;
const FULL_LIMIT = 1_000_000;

interface MatchesProps extends Search {
  pattern: NamedPattern;
  /** Whether it is no part of a larger answer, and so has its own table and downloads. */
  standsAlone?: boolean;
}

/** One pattern's count and hits. Each shows when it is known, since either can be the slow one. */
export function Matches({ searchable, settings, pattern, standsAlone }: MatchesProps) {
  const countHits = useCallback(
    async (watch: Watch) => (await searchable.countAll([pattern], settings, watch))[0],
    [searchable, pattern, settings],
  );
  // The wish for a long list holds for one search only.
  const listedInFull = useSignal<unknown>(undefined);
  const limit = listedInFull.value === countHits ? FULL_LIMIT : QUICK_LIMIT;
  const findHits = useCallback(
    (watch: Watch) => searchable.find(pattern, settings, { ...watch, limit }),
    [searchable, pattern, settings, limit],
  );
  const [counting, listing] = [useAnswer(countHits), useAnswer(findHits)];
  const hits = listing.value;
  const rejected = listing.isStale === counting.isStale ? (hits?.rejected ?? 0) : 0;
  const count = counting.value === undefined ? undefined : counting.value - rejected;
  const isPartial = hits !== undefined && (count === undefined ? hits.length === limit : count > hits.length);
  const more = Math.min(count ?? FULL_LIMIT, FULL_LIMIT);
  const hasTable = standsAlone && searchable.kind === "sequences" && settings.grouping !== "none";
  const tally = useMemo(
    () =>
      hasTable && count && !counting.isStale
        ? tallyOf({ searchable, settings }, [pattern], [count])
        : undefined,
    [hasTable, count, counting.isStale, searchable, settings, pattern],
  );

  const listInFull = (event: Event): void => {
    keepFocusNear(event);
    listedInFull.value = countHits;
  };
  const listQuickly = (): void => {
    listedInFull.value = undefined;
  };

  return (
    <>
      <div class="row spread">
        <p role="status" class="hit-count" aria-busy={counting.isStale}>
          {count !== undefined && (count === 0 ? "No hits" : counted(count, "hit"))}
        </p>
        {standsAlone && searchable.kind === "sequences" && (
          <BedDownload
            count={count ?? 0}
            make={(watch) => bedOfHits(searchable.index, [pattern], settings, watch)}
          />
        )}
      </div>
      <Pending answer={counting} work="Counting" />
      {!counting.problem && (
        <Pending answer={listing} work="Listing" onCancel={limit === FULL_LIMIT ? listQuickly : undefined} />
      )}
      {count === 0 && !counting.isStale && (
        <WhyNone searchable={searchable} settings={settings} text={pattern.text} />
      )}
      {tally && <CountTable tally={tally} />}
      {hits && hits.length > 0 && (
        <>
          <HitList searchable={searchable} hits={hits} isStale={listing.isStale} isPartial={isPartial} />
          <p class="hint">
            {searchable.kind === "text"
              ? "Offsets count bytes from 0."
              : "Offsets count letters from 0, along the record as it stands in the file. A hit is shown on its own strand, with any mismatches in lower case."}
            {isPartial && ` The list has ${formatCount(hits.length)} of the hits, not always the first. `}
            {isPartial &&
              searchable.kind === "text" &&
              unitOf(settings.encoding) > 1 &&
              "In UTF-16, only listed hits are checked to start a character. "}
            {isPartial && more > hits.length && (
              <button type="button" class="link" onClick={listInFull}>
                List {more === count && "all "}
                {formatCount(more)}
              </button>
            )}
          </p>
        </>
      )}
    </>
  );
}
