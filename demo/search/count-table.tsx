import { useSignal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { useCallback } from "preact/hooks";
import type { Watch } from "../jobs/job.ts";
import { formatCount } from "../text/format.ts";
import { Name, Scroller } from "../ui/layout.tsx";
import { Pager } from "../ui/pager.tsx";
import { ExportButton } from "./exports.tsx";
import { shortened } from "./list-reading.tsx";
import { Pending } from "./pending.tsx";
import { countsIn, type Tally, tsvOf } from "./tally.ts";
import { useAnswer } from "./use-answer.ts";

const PAGE_ROWS = 10;
const PAGE_COLUMNS = 20;
/** The file is made in memory. */
const MAX_CELLS = 20_000_000;

interface CountTableProps {
  tally: Tally;
  /** Draws the hits of the row that is chosen. Without it, none can be. */
  children?: (row: number) => ComponentChildren;
}

/** Which sample or record holds which pattern, and how often. */
export function CountTable({ tally, children }: CountTableProps) {
  const { titles, rows, totals, split } = tally;
  const cursor = useSignal<{ first: number; left: number; chosen?: number }>({ first: 0, left: 0 });
  const move = (change: Partial<typeof cursor.value>): void => {
    cursor.value = { ...cursor.value, ...change };
  };
  const width = split?.groups.length ?? 0;
  const first = cursor.value.first < rows.length ? cursor.value.first : 0;
  const left = cursor.value.left < width ? cursor.value.left : 0;
  const chosen = cursor.value.chosen ?? (rows.length === 1 ? 0 : rows.length);
  const [end, right] = [Math.min(rows.length, first + PAGE_ROWS), Math.min(width, left + PAGE_COLUMNS)];

  const countPage = useCallback(
    async (watch: Watch) => [
      ...countsIn((await split?.count(first, end, watch)) ?? [], end - first, left, right),
    ],
    [split, first, end, left, right],
  );
  const page = useAnswer(countPage);
  const groups = Array.from({ length: right - left }, (_, at) => left + at);
  const labelOf = (row: number): string => shortened(rows[row].name || rows[row].text);

  return (
    <div class="stack tally">
      <Pager
        item="row"
        first={first}
        pageSize={PAGE_ROWS}
        total={rows.length}
        onChange={(first) => move({ first })}
      />
      <Scroller title={split ? `${titles[1]} by ${split.groups.by}` : titles[1]}>
        <table class={split ? "records counts split" : "records counts"}>
          <thead>
            <tr>
              <th scope="col">{titles[0]}</th>
              <th scope="col" class="number">
                {titles[1]}
              </th>
              {groups.map((group) => (
                <th key={group} scope="col" class="group">
                  <Name>{shortened(split?.groups.nameOf(group) ?? "")}</Name>
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rows.slice(first, end).map(({ name, text }, at) => (
              <tr key={first + at}>
                <th scope="row">
                  {children ? (
                    <button
                      type="button"
                      class="link"
                      title={`Show its ${titles[1].toLowerCase()}`}
                      aria-pressed={first + at === chosen}
                      onClick={() => move({ chosen: first + at })}
                    >
                      <Name>{labelOf(first + at)}</Name>
                    </button>
                  ) : (
                    <Name>{labelOf(first + at)}</Name>
                  )}{" "}
                  {name && <span class="letters faint">{shortened(text)}</span>}
                </th>
                <td class="number">{formatCount(totals[first + at])}</td>
                {groups.map((group) => (
                  <Cell key={group} count={page.isStale ? undefined : page.value?.[at][group - left]} />
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </Scroller>
      <Pending answer={page} work="Sorting the hits" />
      <div class="row spread">
        {rows.length * width > MAX_CELLS ? (
          <span class="hint">A TSV download takes up to {formatCount(MAX_CELLS)} cells.</span>
        ) : (
          <ExportButton name="counts.tsv" make={(watch) => tsvOf(tally, watch)}>
            Download as TSV
          </ExportButton>
        )}
        <Pager
          item="column"
          first={left}
          pageSize={PAGE_COLUMNS}
          total={width}
          onChange={(left) => move({ left })}
          label="Columns"
        />
      </div>
      {children && chosen < rows.length && (
        <>
          <h3 class="shown-pattern">
            <Name>{labelOf(chosen)}</Name>
          </h3>
          {children(chosen)}
        </>
      )}
    </div>
  );
}

function Cell({ count }: { count: number | undefined }) {
  return <td class={count ? "group held" : "group faint"}>{count !== undefined && formatCount(count)}</td>;
}
