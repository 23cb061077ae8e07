import { useEffect, useMemo, useRef } from "preact/hooks";
import { Segments } from "../ui/choices.tsx";
import { Card, keepFocusNear } from "../ui/layout.tsx";
import { Exports } from "./exports.tsx";
import { Matches } from "./matches.tsx";
import { Options } from "./options.tsx";
import { ListBox, PatternCounts } from "./pattern-list.tsx";
import { bareMotif } from "./patterns.ts";
import { choices, LINE_BREAK, listed, mode, settingsOf, typed, typedLines } from "./question.ts";
import type { Searchable } from "./searchable.ts";

const MODES = { one: { label: "One pattern" }, list: { label: "A list" } };

/** The search box of an open index, with its hits. */
export function Finder({ searchable }: { searchable: Searchable }) {
  const chosen = choices.value;
  const settings = useMemo(() => settingsOf(searchable, chosen), [searchable, chosen]);
  const asTyped = typedLines().join("\n");
  const text = searchable.kind === "sequences" && searchable.hasBases ? bareMotif(asTyped) : asTyped;
  const isBlank = (searchable.kind === "text" ? text : text.trim()) === "";
  const isList = mode.value === "list";

  return (
    <Card title="Search" aside={<span class="hint">{searchable.summary}</span>}>
      <div class="row spread">
        <Segments
          legend="How many patterns"
          options={MODES}
          value={mode.value}
          onChange={(value) => {
            mode.value = value;
          }}
        />
        <Options searchable={searchable} settings={settings} />
      </div>
      {isList ? <ListBox searchable={searchable} /> : <SearchBox />}
      {isList && <PatternCounts searchable={searchable} settings={settings} />}
      {!isList && !isBlank && <Matches searchable={searchable} settings={settings} text={text} canExport />}
      <Exports />
    </Card>
  );
}

function SearchBox() {
  const lines = typedLines();
  const input = useRef<HTMLInputElement>(null);
  // On a small screen an index would be ready out of sight.
  useEffect(() => void input.current?.scrollIntoView({ block: "nearest" }), []);
  // The browser would turn pasted line breaks into spaces.
  const paste = (event: ClipboardEvent): void => {
    const text = event.clipboardData?.getData("text") ?? "";
    if (!/[\r\n]/.test(text)) return;
    event.preventDefault();
    const box = event.currentTarget as HTMLInputElement;
    const marked = text.replace(/[\r\n]+$/, "").replace(/\r\n?|\n/g, LINE_BREAK);
    box.setRangeText(marked, box.selectionStart ?? 0, box.selectionEnd ?? 0, "end");
    typed.value = box.value;
  };
  const makeList = (event: Event): void => {
    keepFocusNear(event);
    listed.value = lines.join("\n");
    mode.value = "list";
  };

  return (
    <>
      <input
        ref={input}
        type="search"
        class="large"
        dir="auto"
        aria-label="Search for"
        placeholder="Type to search"
        value={typed.value}
        spellcheck={false}
        autocapitalize="off"
        autocomplete="off"
        onPaste={paste}
        onInput={({ currentTarget }) => {
          typed.value = currentTarget.value;
        }}
      />
      {lines.length > 1 && (
        <p class="hint">
          These lines are searched as one pattern.{" "}
          <button type="button" class="link" onClick={makeList}>
            Search them as a list
          </button>
        </p>
      )}
    </>
  );
}
