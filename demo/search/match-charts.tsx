import { useSignal } from "@preact/signals";
import { useCallback, useMemo } from "preact/hooks";
import { client } from "../client.ts";
import type { Watch } from "../jobs/job.ts";
import { counted, formatCount } from "../text/format.ts";
import { Name } from "../ui/layout.tsx";
import { usePages } from "../ui/pager.tsx";
import { ExportButton } from "./exports.tsx";
import {
  type Bar,
  type Chart,
  chartOf,
  type Lane,
  lengthOf,
  queryNameOf,
  readsOf,
  tsvOfMatches,
} from "./long-matches.ts";
import { Matches } from "./matches.tsx";
import { Pending } from "./pending.tsx";
import { readFiles, texts } from "./question.ts";
import type { SequenceSearch } from "./searchable.ts";
import { useAnswer } from "./use-answer.ts";

const PAGE_QUERIES = 4;
const PAGE_LANES = 12;
const PAGE_MATCHES = 6;

/** A page of the genes or reads, each with its longest matches. Only those in sight are searched. */
export function MatchCharts({ searchable, settings }: SequenceSearch) {
  const [text, files] = [texts.reads.value, readFiles.value];
  const reads = useMemo(() => readsOf(text, files), [text, files]);
  const reading = useAnswer(useCallback((watch: Watch) => client.readSequences(reads, watch), [reads]));
  const { sequences, names } = reading.value ?? {};
  const total = sequences?.length ?? 0;
  const { first, pager } = usePages({ item: "sequence", label: "Sequences", pageSize: PAGE_QUERIES, total });
  const shown = useMemo(
    () =>
      Array.from(
        { length: Math.min(PAGE_QUERIES, total - first) },
        (_, at) => sequences?.at(first + at) as Uint8Array,
      ),
    [sequences, first, total],
  );

  return (
    <>
      <Pending answer={reading} work="Reading" />
      {total > 0 && (
        <div class="stack" aria-busy={reading.isStale}>
          <div class="row spread">
            <p role="status" class="list-count">
              {counted(total, "sequence")}
            </p>
            <ExportButton
              name="matches.tsv"
              make={(watch) => tsvOfMatches(searchable.index, reads, settings, watch)}
            >
              Download the matches
            </ExportButton>
          </div>
          <p class="row hint">
            <span>
              <i class="key match" /> A longest exact match in the whole index
            </span>
            <span>
              <i class="key piece" /> Pieces of {counted(settings.minLength, "letter")} that match too
            </span>
          </p>
          {pager}
          {shown.map((letters, at) => (
            <Query
              key={first + at}
              searchable={searchable}
              settings={settings}
              name={queryNameOf(names?.at(first + at), first + at)}
              letters={letters}
            />
          ))}
        </div>
      )}
    </>
  );
}

function Query({
  searchable,
  settings,
  name,
  letters,
}: SequenceSearch & { name: string; letters: Uint8Array }) {
  const { index } = searchable;
  const answer = useAnswer(
    useCallback((watch: Watch) => chartOf(index, letters, settings, watch), [index, letters, settings]),
  );
  return (
    <section class="stack query" aria-label={name} aria-busy={answer.isStale} tabIndex={-1}>
      <h3>
        <Name>{name}</Name> <span class="hint">{counted(letters.length, "letter")}</span>
      </h3>
      <Pending answer={answer} work="Matching" />
      {answer.value?.count === 0 && (
        <p class="hint">No match of {counted(settings.minLength, "letter")} or more.</p>
      )}
      {!!answer.value?.count && !answer.isStale && (
        <Drawing
          searchable={searchable}
          settings={settings}
          name={name}
          letters={letters}
          chart={answer.value}
        />
      )}
    </section>
  );
}

function Drawing({
  searchable,
  settings,
  name,
  letters,
  chart,
}: SequenceSearch & { name: string; letters: Uint8Array; chart: Chart }) {
  const { count, matches, lanes, groups, sparsePieces } = chart;
  const label = groups.by === "sample" ? "Samples" : "Records";
  const lanePage = usePages({ item: groups.by, label, pageSize: PAGE_LANES, total: lanes.length });
  const matchPage = usePages({
    item: "match",
    label: "Matches",
    pageSize: PAGE_MATCHES,
    total: matches.length,
  });
  const chosen = useSignal<Bar | undefined>(undefined);
  const bar = chosen.value;
  const exactly = useMemo(() => ({ ...settings, iupac: false, mismatches: 0 as const, pam: "" }), [settings]);
  const pattern = useMemo(
    () =>
      bar && {
        name: `${name}:${bar.start + 1}-${bar.end}`,
        text: new TextDecoder().decode(letters.subarray(bar.start, bar.end)),
      },
    [name, letters, bar],
  );

  return (
    <>
      <div class="chart">
        <dl class="lanes">
          {lanePage.shown.map((at) => (
            <LaneRow key={at} lane={lanes[at]} size={letters.length} chosen={bar} />
          ))}
        </dl>
        <p class="row spread hint scale">
          <span>0</span>
          <span>{formatCount(letters.length)}</span>
        </p>
      </div>
      {sparsePieces && (
        <p class="hint">Only {counted(sparsePieces, "piece")}, evenly spread, were looked for.</p>
      )}
      {lanePage.pager}
      {lanes.length < groups.length && (
        <p class="hint">No bars for {counted(groups.length - lanes.length, `other ${groups.by}`)}.</p>
      )}
      <div class="row">
        <span class="hint">
          {count > matches.length
            ? `The longest ${matches.length} of ${formatCount(count)}`
            : "Show the places of"}
        </span>
        {matches.slice(matchPage.first, matchPage.first + PAGE_MATCHES).map((match) => (
          <button
            key={match.start}
            type="button"
            class="chip"
            aria-pressed={match === bar}
            onClick={() => {
              chosen.value = match === bar ? undefined : match;
            }}
          >
            {counted(lengthOf(match), "letter")} from {formatCount(match.start)}
          </button>
        ))}
        {matchPage.pager}
      </div>
      {pattern && <Matches searchable={searchable} settings={exactly} pattern={pattern} />}
    </>
  );
}

function LaneRow({ lane, size, chosen }: { lane: Lane; size: number; chosen?: Bar }) {
  const { name, matches, pieces } = lane;
  // Matches overlap, so they alternate between two lines.
  const inOrder = matches.toSorted((a, b) => a.start - b.start);
  const spans = inOrder.map(({ start, end }) => `${start} to ${end}`).join(", ");
  return (
    <div>
      <dt>
        <Name>{name}</Name>
      </dt>
      <dd>
        <svg
          viewBox={`0 0 ${size} 20`}
          preserveAspectRatio="none"
          role="img"
          aria-label={`${name}: ${spans || "no longest match"}, and ${counted(pieces.length, "piece")}`}
        >
          <path
            class="piece"
            d={pieces.map(({ start, end }) => `M${start} 0H${end}V20H${start}Z`).join("")}
          />
          {inOrder.map((bar, at) => (
            <rect
              key={bar.start}
              class={bar === chosen ? "match shown" : "match"}
              x={bar.start}
              width={lengthOf(bar)}
              y={matches.length > 1 ? 2 + 9 * (at % 2) : 5}
              height={matches.length > 1 ? 7 : 10}
            />
          ))}
        </svg>
      </dd>
    </div>
  );
}
