import { useSignal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { useCallback } from "preact/hooks";
import { formatCount } from "../text/format.ts";
import { ByteText } from "../ui/byte-text.tsx";
import { Name, Notice } from "../ui/layout.tsx";
import { Pager } from "../ui/pager.tsx";
import { HitMap, StrandTag } from "./hit-map.tsx";
import type { Hit, Hits, Searchable } from "./searchable.ts";
import { useAnswer } from "./use-answer.ts";

const PAGE_SIZE = 10;

const RIGHT_TO_LEFT = /[\p{sc=Hebrew}\p{sc=Arabic}\p{sc=Syriac}\p{sc=Thaana}\p{sc=Nko}\p{sc=Adlam}]/u;

interface HitListProps {
  searchable: Searchable;
  hits: Hits;
  isStale: boolean;
  /** Whether there are more hits than these. */
  isPartial: boolean;
}

/** A page of hits and, in a collection, the map of one hit's record. */
export function HitList({ searchable, hits, isStale, isPartial }: HitListProps) {
  const cursor = useSignal({ hits, first: 0, mapped: 0 });
  const { first, mapped } = cursor.value.hits === hits ? cursor.value : { first: 0, mapped: 0 };
  const moveTo = (first: number, mapped = first): void => {
    cursor.value = { hits, first, mapped };
  };
  const readPage = useCallback(() => {
    const length = Math.min(PAGE_SIZE, hits.length - first);
    return Promise.all(Array.from({ length }, (_, at) => hits.read(first + at)));
  }, [hits, first]);
  const page = useAnswer(readPage);

  return (
    <div class="findings" aria-busy={isStale || page.isStale}>
      {searchable.kind === "sequences" && hits.places && (
        <HitMap index={searchable.index} places={hits.places} chosen={mapped} isPartial={isPartial} />
      )}
      <div class="stack">
        {page.problem && <Notice tone="error">{page.problem}</Notice>}
        <Pager item="hit" first={first} pageSize={PAGE_SIZE} total={hits.length} onChange={moveTo} />
        <ol class="hits" aria-label="Hits">
          {page.value?.map((hit, at) => (
            <HitLine key={at} hit={hit}>
              {hit.record && (
                <button
                  type="button"
                  class="link"
                  title="Show on the map"
                  aria-pressed={first + at === mapped}
                  onClick={() => moveTo(first, first + at)}
                >
                  <Name>{hit.record}</Name>
                </button>
              )}
            </HitLine>
          ))}
        </ol>
      </div>
    </div>
  );
}

/** The way that most of the letters run. */
function directionOf({ before, match, after }: Hit): "ltr" | "rtl" {
  const letters = [before, match, after].flatMap(
    (bytes) => new TextDecoder().decode(bytes).match(/\p{L}/gu) ?? [],
  );
  return 2 * letters.filter((letter) => RIGHT_TO_LEFT.test(letter)).length > letters.length ? "rtl" : "ltr";
}

function HitLine({ hit, children }: { hit: Hit; children: ComponentChildren }) {
  const { offset, strand, remarks, before, match, after } = hit;
  return (
    <li>
      <div class="whereabouts">
        <span class="place">
          {children} <span class="faint unbroken">offset {formatCount(offset)}</span>
        </span>
        {strand && <StrandTag strand={strand} />}
        {remarks.map((remark) => (
          <span key={remark} class="tag">
            {remark}
          </span>
        ))}
      </div>
      <span class="context" dir={directionOf(hit)}>
        <span class="before">
          <span>
            <ByteText bytes={before} />
          </span>
        </span>
        <mark>
          <ByteText bytes={match} />
        </mark>
        <span class="after">
          <ByteText bytes={after} />
        </span>
      </span>
    </li>
  );
}
