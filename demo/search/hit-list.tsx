import { useSignal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { useCallback } from "preact/hooks";
import { formatCount } from "../text/format.ts";
import { ByteText } from "../ui/byte-text.tsx";
import { Name, Notice } from "../ui/layout.tsx";
import { Pager } from "../ui/pager.tsx";
import { FastaButton } from "./exports.tsx";
import { HitMap, StrandTag } from "./hit-map.tsx";
import { hasSamples, recordName } from "./records.ts";
import type { Hit, Hits, Searchable } from "./searchable.ts";
import { useAnswer } from "./use-answer.ts";

const PAGE_SIZE = 10;

const RIGHT_TO_LEFT = /[\p{sc=Hebrew}\p{sc=Arabic}\p{sc=Syriac}\p{sc=Thaana}\p{sc=Nko}\p{sc=Adlam}]/u;

interface HitListProps {
  searchable: Searchable;
  hits: Hits;
  /** What a hit is called. */
  item?: string;
  isStale?: boolean;
  /** Whether there are more hits than these. */
  isPartial?: boolean;
}

/** A page of hits and, in a collection, the map of one hit's record. */
export function HitList({ searchable, hits, item = "hit", isStale, isPartial }: HitListProps) {
  const index = searchable.kind === "sequences" ? searchable.index : undefined;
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
      {index && hits.places && (
        <HitMap
          index={index}
          places={hits.places}
          chosen={mapped}
          item={isPartial ? `listed ${item}` : item}
        />
      )}
      <div class="stack">
        {page.problem && <Notice tone="error">{page.problem}</Notice>}
        <Pager item={item} first={first} pageSize={PAGE_SIZE} total={hits.length} onChange={moveTo} />
        <ol class="hits" aria-label="Hits">
          {page.value?.map((hit, at) => (
            <HitLine
              key={at}
              hit={hit}
              download={index && hit.place && <FastaButton index={index} what={hit.place} />}
            >
              {index && hit.place && hasSamples(index) && <Name>{`${hit.place.sample}: `}</Name>}
              {index && hit.place && (
                <button
                  type="button"
                  class="link"
                  title="Show on the map"
                  aria-pressed={first + at === mapped}
                  onClick={() => moveTo(first, first + at)}
                >
                  <Name>{recordName(index, hit.place.sequence)}</Name>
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

interface HitLineProps {
  hit: Hit;
  download: ComponentChildren;
  children: ComponentChildren;
}

function HitLine({ hit, download, children }: HitLineProps) {
  const { offset, strand, remarks, before, match, marked, after } = hit;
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
      {download}
      <span class="context" dir={directionOf(hit)}>
        <span class="before">
          <span>
            <ByteText bytes={before} />
          </span>
        </span>
        <mark>
          {marked?.split(/([a-z]+)/).map((run, at) => (at % 2 ? <b class="mismatch">{run}</b> : run)) ?? (
            <ByteText bytes={match} />
          )}
        </mark>
        <span class="after">
          <ByteText bytes={after} />
        </span>
      </span>
    </li>
  );
}
