import { useSignal } from "@preact/signals";
import { useCallback, useMemo } from "preact/hooks";
import type { Watch } from "../jobs/job.ts";
import { decodeFile } from "../text/encodings.ts";
import { counted, formatCount, formatSize } from "../text/format.ts";
import { quoted } from "../text/names.ts";
import { useAttempt } from "../ui/attempt.ts";
import { droppedFiles, dropZone } from "../ui/drops.ts";
import { FileDialog } from "../ui/file-input.tsx";
import { Name, Notice } from "../ui/layout.tsx";
import { Pager } from "../ui/pager.tsx";
import { BedDownload } from "./exports.tsx";
import { Matches } from "./matches.tsx";
import { type Alphabet, type PatternList, parsePatterns } from "./patterns.ts";
import { Pending } from "./pending.tsx";
import { listed } from "./question.ts";
import type { Searchable, Settings } from "./searchable.ts";
import { useAnswer } from "./use-answer.ts";

const PAGE_SIZE = 10;
/** A longer list makes its text box too slow. */
const MAX_LIST_BYTES = 2_000_000;

const PROMPTS: Record<Alphabet, string> = {
  text: "One pattern a line",
  bases: "One pattern a line, with or without a name, or FASTA",
  "other sequences": "One pattern a line, or FASTA",
};

function alphabetOf(searchable: Searchable): Alphabet {
  if (searchable.kind === "text") return "text";
  return searchable.hasBases ? "bases" : "other sequences";
}

async function readLists(files: File[]): Promise<string> {
  if (files.reduce((sum, { size }) => sum + size, 0) > MAX_LIST_BYTES) {
    throw new Error(`A list takes up to ${formatSize(MAX_LIST_BYTES)}. To search in a file, drop it above.`);
  }
  const read = async (file: File): Promise<string> => {
    const text = decodeFile(new Uint8Array(await file.arrayBuffer()));
    if (!text.includes("\0")) return text;
    throw new Error(`${quoted(file.name)} is not plain text. Unpack it, or save it as text or CSV.`);
  };
  return (await Promise.all(files.map(read))).join("\n");
}

/** Where a list is typed, pasted or dropped. */
export function ListBox({ searchable }: { searchable: Searchable }) {
  const { problem, attempt } = useAttempt();
  const load = (get: () => File[]): Promise<void> =>
    attempt(async () => {
      listed.value = await readLists(get());
    });

  return (
    <div class="list-box" {...dropZone((transfer) => load(() => droppedFiles(transfer)))}>
      <textarea
        class="large"
        rows={5}
        aria-label="Patterns"
        placeholder={PROMPTS[alphabetOf(searchable)]}
        value={listed.value}
        spellcheck={false}
        autocapitalize="off"
        onInput={({ currentTarget }) => {
          listed.value = currentTarget.value;
        }}
      />
      <FileDialog class="hint" multiple onPick={(files) => load(() => files)}>
        Paste a list, drop a file on this box, or <u>browse for a list</u>
      </FileDialog>
      {problem.value && <Notice tone="error">{problem.value}</Notice>}
    </div>
  );
}

/** A count for each pattern, and the hits of the one that is chosen. */
export function PatternCounts({ searchable, settings }: { searchable: Searchable; settings: Settings }) {
  const source = listed.value;
  const list = useMemo(() => parsePatterns(source, alphabetOf(searchable)), [source, searchable]);
  const countHits = useCallback(
    async (watch: Watch) => {
      const counts = await searchable.countAll(
        list.patterns.map(({ text }) => text),
        settings,
        watch,
      );
      return { patterns: list.patterns, counts: Array.from(counts) };
    },
    [searchable, list, settings],
  );
  const counting = useAnswer(countHits);
  const cursor = useSignal<{ list: PatternList; first: number; chosen?: number }>({ list, first: 0 });
  const { first, chosen } = cursor.value.list === list ? cursor.value : { first: 0, chosen: undefined };
  const moveTo = (first: number, chosen?: number): void => {
    cursor.value = { list, first, chosen };
  };
  const { patterns = [], counts = [] } = counting.value ?? {};
  const total = counts.reduce((sum, count) => sum + count, 0);
  const shown = chosen === undefined ? undefined : list.patterns.at(chosen);

  return (
    <>
      <LeftOut lines={list.leftOut} />
      <Pending answer={counting} work="Counting" />
      {patterns.length > 0 && (
        <div class="stack" aria-busy={counting.isStale}>
          <div class="row spread">
            <p role="status" class="list-count">
              {counted(total, "hit")} of {counted(patterns.length, "pattern")}
            </p>
            {searchable.kind === "sequences" && total > 0 && (
              <BedDownload index={searchable.index} patterns={patterns} settings={settings} count={total} />
            )}
          </div>
          <Pager
            item="pattern"
            first={first}
            pageSize={PAGE_SIZE}
            total={patterns.length}
            onChange={moveTo}
          />
          <table class="records counts">
            <thead>
              <tr>
                <th class="wide">Pattern</th>
                <th class="number">Hits</th>
              </tr>
            </thead>
            <tbody>
              {patterns.slice(first, first + PAGE_SIZE).map(({ name, text }, at) => (
                <tr key={first + at}>
                  <td>
                    <button
                      type="button"
                      class="link"
                      title="Show its hits"
                      aria-pressed={first + at === chosen}
                      onClick={() => moveTo(first, first + at)}
                    >
                      <Name>{name || text}</Name>
                    </button>{" "}
                    {name && <span class="letters faint">{text}</span>}
                  </td>
                  <td class="number">{formatCount(counts[first + at])}</td>
                </tr>
              ))}
            </tbody>
          </table>
        </div>
      )}
      {shown && (
        <h3 class="shown-pattern">
          <Name>{shown.name || shown.text}</Name>
        </h3>
      )}
      {shown && <Matches searchable={searchable} settings={settings} text={shown.text} />}
    </>
  );
}

function LeftOut({ lines }: { lines: number[] }) {
  if (lines.length === 0) return null;
  const others = lines.length > 1 ? ` The same goes for ${counted(lines.length - 1, "later line")}.` : "";
  return (
    <Notice tone="warning">
      Line {formatCount(lines[0])} is left out: it gives no sequence, or one with letters that are not bases.
      {others}
    </Notice>
  );
}
