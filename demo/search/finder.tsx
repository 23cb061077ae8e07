import { useEffect, useMemo, useRef } from "preact/hooks";
import { useAttempt } from "../ui/attempt.ts";
import { Segments } from "../ui/choices.tsx";
import { droppedFiles, dropZone } from "../ui/drops.ts";
import { Card, Notice } from "../ui/layout.tsx";
import { ListBox, loadInto } from "./list-box.tsx";
import { bareSequence } from "./lists.ts";
import { MatchCharts } from "./match-charts.tsx";
import { Matches } from "./matches.tsx";
import { Options } from "./options.tsx";
import { PatternCounts } from "./pattern-list.tsx";
import { Products } from "./products.tsx";
import { choices, hasNucleotides, type Mode, mode, settingsOf, typedLines } from "./question.ts";
import { SearchBox } from "./search-box.tsx";
import type { Search, Searchable } from "./searchable.ts";

function modesOf(searchable: Searchable): Partial<Record<Mode, { label: string }>> {
  return {
    one: { label: "One pattern" },
    list: { label: "A list" },
    ...(hasNucleotides(searchable) && { pairs: { label: "Primer pairs" } }),
    ...(searchable.kind === "sequences" && { reads: { label: "Gene or reads" } }),
  };
}

/** The question to an open index, with its answer. With another `id` the answer starts afresh, and typing goes on. */
export function Finder({ id, searchable }: { id: number; searchable: Searchable }) {
  const chosen = choices.value;
  const settings = useMemo(() => settingsOf(searchable, chosen), [searchable, chosen]);
  const modes = modesOf(searchable);
  const shown = mode.value in modes ? mode.value : "one";
  const { problem, attempt } = useAttempt();
  const load = (get: () => File[]): Promise<void> =>
    attempt(() => loadInto(shown === "one" ? "list" : shown, get()));
  const head = useRef<HTMLDivElement>(null);
  // On a small screen an index would be ready out of sight.
  useEffect(() => void head.current?.scrollIntoView({ block: "nearest" }), [id]);

  return (
    // A list that is dropped near its box is meant for it.
    <div {...(shown !== "one" && dropZone((transfer) => load(() => droppedFiles(transfer))))}>
      <Card title="Search" aside={<span class="hint">{searchable.summary}</span>}>
        <div class="stack question" ref={head}>
          <Segments
            legend="What to search for"
            options={modes}
            value={shown}
            onChange={(value) => {
              mode.value = value;
              problem.value = "";
            }}
          />
          {shown === "one" ? (
            <SearchBox />
          ) : (
            <ListBox searchable={searchable} mode={shown} onPick={(files) => load(() => files)} />
          )}
          {problem.value && <Notice tone="error">{problem.value}</Notice>}
          <Options searchable={searchable} settings={settings} mode={shown} />
        </div>
        <Answer key={id} searchable={searchable} settings={settings} mode={shown} />
      </Card>
    </div>
  );
}

function Answer({ searchable, settings, mode }: Search & { mode: Mode }) {
  if (mode === "list") return <PatternCounts searchable={searchable} settings={settings} />;
  if (mode === "one" || searchable.kind === "text")
    return <OnePattern searchable={searchable} settings={settings} />;
  const View = mode === "pairs" ? Products : MatchCharts;
  return <View searchable={searchable} settings={settings} />;
}

function OnePattern({ searchable, settings }: Search) {
  const typed = typedLines().join("\n");
  const isSequence = searchable.kind === "sequences";
  const text =
    hasNucleotides(searchable) || (isSequence && typed.startsWith(">")) ? bareSequence(typed) : typed;
  const pattern = useMemo(() => ({ name: "", text }), [text]);
  if ((isSequence ? text.trim() : text) === "") return null;
  return <Matches searchable={searchable} settings={settings} pattern={pattern} standsAlone />;
}
