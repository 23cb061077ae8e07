import { useSignal } from "@preact/signals";
import { counted, formatCount } from "../text/format.ts";
import { ByteText } from "../ui/byte-text.tsx";
import { Card, keepFocusNear, Name, Notice } from "../ui/layout.tsx";
import { Pager } from "../ui/pager.tsx";
import type { Hit, Searchable } from "./searchable.ts";
import { type Found, PAGE_SIZE, useAnswer } from "./use-answer.ts";
import { query } from "./work.ts";

/** How many hits are located at each key, and how many on request. Locating cannot be cancelled. */
const QUICK_LIMIT = 1000;
const FULL_LIMIT = 1_000_000;

/** The search box of an open index, with its hits. */
export function Finder({ searchable }: { searchable: Searchable }) {
  const first = useSignal(0);
  const limit = useSignal(QUICK_LIMIT);
  const answer = useAnswer(searchable, { query: query.value, limit: limit.value, first: first.value });
  const found = answer && "page" in answer ? answer : undefined;
  const isStale = found?.query !== query.value || found.limit !== limit.value;
  const goTo = (hit: number): void => {
    first.value = hit;
  };
  const listUpTo = (hits: number): void => {
    limit.value = hits;
    goTo(0);
  };

  return (
    <Card title="Search" aside={<span class="hint">{searchable.summary}</span>}>
      <input
        type="search"
        class="large"
        aria-label="Search for"
        placeholder="Type to search"
        value={query.value}
        spellcheck={false}
        autocapitalize="off"
        autocomplete="off"
        onInput={({ currentTarget }) => {
          query.value = currentTarget.value;
          listUpTo(QUICK_LIMIT);
        }}
      />
      {answer && "problem" in answer && <Notice tone="error">{answer.problem}</Notice>}
      <div class="row spread">
        <p role="status" class="hit-count">
          {found && (found.count === 0 ? "No hits" : counted(found.count, "hit"))}
        </p>
        {found && (
          <Pager item="hit" first={found.first} pageSize={PAGE_SIZE} total={found.listed} onChange={goTo} />
        )}
      </div>
      {found && found.count > 0 && (
        <>
          <ol class="hits" aria-label="Hits" aria-busy={isStale}>
            {found.page.map((hit, at) => (
              <HitLine key={at} hit={hit} />
            ))}
          </ol>
          <Footnote found={found} onMore={() => listUpTo(FULL_LIMIT)} />
        </>
      )}
    </Card>
  );
}

function Footnote({ found: { count, listed }, onMore }: { found: Found; onMore: () => void }) {
  const more = Math.min(count, FULL_LIMIT);
  const ask = (event: Event): void => {
    keepFocusNear(event);
    onMore();
  };
  return (
    <p class="hint">
      Offsets count bytes from 0.
      {count > listed && ` The list has ${formatCount(listed)} of the hits, not always the first. `}
      {more > listed && (
        <button type="button" class="link" onClick={ask}>
          List {more === count && "all "}
          {formatCount(more)}
        </button>
      )}
    </p>
  );
}

function HitLine({ hit: { record, offset, before, match, after } }: { hit: Hit }) {
  return (
    <li>
      <span class="place">
        {record && <Name>{record}</Name>} <span class="faint">{formatCount(offset)}</span>
      </span>
      <span class="context">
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
