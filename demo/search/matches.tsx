import { useSignal } from "@preact/signals";
import { useCallback } from "preact/hooks";
import type { Watch } from "../jobs/job.ts";
import { ENCODINGS, type Encoding, encode, unitOf } from "../text/encodings.ts";
import { counted, formatCount } from "../text/format.ts";
import { keepFocusNear, Notice } from "../ui/layout.tsx";
import { BedDownload } from "./bed-download.tsx";
import { HitList } from "./hit-list.tsx";
import { Pending } from "./pending.tsx";
import { choose } from "./question.ts";
import type { Searchable, Settings } from "./searchable.ts";
import { useAnswer } from "./use-answer.ts";

/** How many hits are located at each key, and how many on request. */
const QUICK_LIMIT = 1000;
const FULL_LIMIT = 1_000_000;

interface MatchesProps {
  searchable: Searchable;
  settings: Settings;
  text: string;
  canExport?: boolean;
}

/** One pattern's count and hits. Each shows when it is known, since either can be the slow one. */
export function Matches({ searchable, settings, text, canExport }: MatchesProps) {
  const countHits = useCallback(
    async (watch: Watch) => (await searchable.countAll([text], settings, watch))[0],
    [searchable, text, settings],
  );
  // The wish for a long list holds for one search only.
  const listedInFull = useSignal<unknown>(undefined);
  const limit = listedInFull.value === countHits ? FULL_LIMIT : QUICK_LIMIT;
  const findHits = useCallback(
    (watch: Watch) => searchable.find(text, settings, { ...watch, limit }),
    [searchable, text, settings, limit],
  );
  const [counting, listing] = [useAnswer(countHits), useAnswer(findHits)];
  const hits = listing.value;
  const rejected = listing.isStale === counting.isStale ? (hits?.rejected ?? 0) : 0;
  const count = counting.value === undefined ? undefined : counting.value - rejected;
  const isPartial = hits !== undefined && (count === undefined ? hits.length === limit : count > hits.length);
  const more = Math.min(count ?? FULL_LIMIT, FULL_LIMIT);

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
        {canExport && searchable.kind === "sequences" && !!count && (
          <BedDownload
            index={searchable.index}
            patterns={[{ name: "", text }]}
            settings={settings}
            count={count}
          />
        )}
      </div>
      <Pending answer={counting} work="Counting" />
      {listing.problem !== counting.problem || !listing.problem ? (
        <Pending answer={listing} work="Listing" onCancel={limit === FULL_LIMIT ? listQuickly : undefined} />
      ) : null}
      {searchable.kind === "text" && count === 0 && !counting.isStale && (
        <WhyNone searchable={searchable} settings={settings} text={text} />
      )}
      {hits && hits.length > 0 && (
        <>
          <HitList searchable={searchable} hits={hits} isStale={listing.isStale} isPartial={isPartial} />
          <p class="hint">
            {searchable.kind === "text"
              ? "Offsets count bytes from 0."
              : "Offsets count letters from 0. A hit on either strand is shown as it stands in the file."}
            {isPartial && ` The list has ${formatCount(hits.length)} of the hits, not always the first. `}
            {isPartial &&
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

/** Says so if a text has no hits only because of the encoding that its file is read in. */
function WhyNone({ searchable, settings, text }: MatchesProps) {
  const findEncoding = useCallback(
    async ({ signal }: Watch) => {
      for (const encoding of Object.keys(ENCODINGS) as Encoding[]) {
        const hits = await searchable.find(text, { ...settings, encoding }, { signal, limit: 10 });
        if (hits.length > 0) return encoding;
      }
      return undefined;
    },
    [searchable, text, settings],
  );
  const { value: other, isStale } = useAnswer(findEncoding);
  const current = ENCODINGS[settings.encoding];
  if (other && !isStale) {
    const change = (event: Event): void => {
      keepFocusNear(event);
      choose({ encoding: other });
    };
    return (
      <Notice tone="warning">
        <p>
          The file is read as {current}, but it holds the bytes that this has in {ENCODINGS[other]}.
        </p>
        <button type="button" onClick={change}>
          Read it as {ENCODINGS[other]}
        </button>
      </Notice>
    );
  }
  if (encode(text.normalize("NFC"), settings.encoding)) return null;
  return (
    <Notice tone="warning">
      The file is read as {current}, which lacks some of these letters. If it is in an encoding that is not
      offered here, save it as UTF-8 and drop it again.
    </Notice>
  );
}
