import { useSignal } from "@preact/signals";
import { counted, formatCount } from "../text/format.ts";
import { ByteText } from "../ui/byte-text.tsx";
import { Card, Name, Notice } from "../ui/layout.tsx";
import { Pager } from "../ui/pager.tsx";
import type { Hit, Searchable } from "./searchable.ts";
import { MAX_LISTED, PAGE_SIZE, useAnswer } from "./use-answer.ts";
import { query } from "./work.ts";

/** The search box of an open index, with its hits. */
export function Finder({ searchable }: { searchable: Searchable }) {
  const first = useSignal(0);
  const answer = useAnswer(searchable, query.value, first.value);
  const found = answer && "hits" in answer ? answer : undefined;
  const goTo = (hit: number): void => {
    first.value = hit;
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
          goTo(0);
        }}
      />
      {answer && "problem" in answer && <Notice tone="error">{answer.problem}</Notice>}
      <div class="row spread">
        <p role="status" class="hit-count">
          {found && (found.count === 0 ? "No hits" : counted(found.count, "hit"))}
        </p>
        {found && (
          <Pager
            first={found.first}
            pageSize={PAGE_SIZE}
            total={Math.min(found.count, MAX_LISTED)}
            onChange={goTo}
          />
        )}
      </div>
      {found && found.count > 0 && (
        <>
          <ol class="hits" aria-label="Hits" aria-busy={found.query !== query.value}>
            {found.hits.map((hit, at) => (
              <HitLine key={at} hit={hit} />
            ))}
          </ol>
          <p class="hint">
            Offsets count bytes from 0.
            {found.count > MAX_LISTED &&
              ` The list has ${formatCount(MAX_LISTED)} of the hits, not always the first. Type more to narrow it.`}
          </p>
        </>
      )}
    </Card>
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
          <bdi dir="ltr">
            <ByteText bytes={before} />
          </bdi>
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
