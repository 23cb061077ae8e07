// Shows a list as it was understood, and lets the user correct that.

import { type ColumnRole, type LeftOutPattern, type PatternList, parsePatterns } from "bbwt";
import { useMemo } from "preact/hooks";
import { counted, formatCount } from "../text/format.ts";
import { quoted } from "../text/names.ts";
import { Select } from "../ui/choices.tsx";
import { keptFor } from "../ui/kept.ts";
import { Name, Notice } from "../ui/layout.tsx";
import { usePages } from "../ui/pager.tsx";
import { texts } from "./question.ts";
import type { Searchable } from "./searchable.ts";

const ROLES: Record<ColumnRole, string> = { name: "Name", pattern: "Sequence", ignored: "Ignored" };
const LEFT_OUT_SHOWN = 5;
const LETTERS_SHOWN = 60;

/** A box's corrections hold while its first line stays. */
const correctionsOf = keptFor<{ firstLine?: string; roles?: ColumnRole[] }>({});

export function useList(searchable: Searchable, mode: "list" | "pairs") {
  const text = texts[mode].value;
  const corrections = correctionsOf(texts[mode]);
  const firstLine = /\S.*/.exec(text)?.[0];
  const columns = corrections.value.firstLine === firstLine ? corrections.value.roles : undefined;
  const alphabet =
    searchable.kind === "text" ? "text" : searchable.index.nucleotides ? "nucleotides" : "letters";
  const list = useMemo(() => parsePatterns(text, { alphabet, columns }), [text, alphabet, columns]);
  const correct = (column: number, role: ColumnRole): void => {
    corrections.value = { firstLine, roles: list.columns.map(({ role }) => role).with(column, role) };
  };
  return { list, correct };
}

export function shortened(text: string): string {
  return text.length > LETTERS_SHOWN ? `${text.slice(0, LETTERS_SHOWN)}…` : text;
}

interface ColumnsProps {
  list: PatternList;
  correct: (column: number, role: ColumnRole) => void;
}

export function Columns({ list: { columns }, correct }: ColumnsProps) {
  if (columns.length === 0) return null;
  return (
    <fieldset class="list-columns">
      <legend class="hint">How the columns are read</legend>
      {columns.map(({ heading, example, role }, column) => (
        <div key={column}>
          <Select
            label={heading || `Column ${column + 1}`}
            options={ROLES}
            value={role}
            onChange={(role) => correct(column, role)}
          />
          <span class="letters faint">
            <Name>{shortened(example)}</Name>
          </span>
        </div>
      ))}
    </fieldset>
  );
}

export function LeftOut({ entries }: { entries: LeftOutPattern[] }) {
  const { first, pager } = usePages({
    item: "left-out item",
    label: "Items",
    pageSize: LEFT_OUT_SHOWN,
    total: entries.length,
  });
  if (entries.length === 0) return null;
  return (
    <Notice tone="warning">
      <p>{counted(entries.length, "item")} left out:</p>
      <ul class="left-out">
        {entries.slice(first, first + LEFT_OUT_SHOWN).map(({ name, text, line, column, reason }) => (
          <li key={`${line} ${column}`}>
            Line {formatCount(line)}
            {name && ", "}
            <Name>{name}</Name>: {text ? quoted(shortened(text)) : "it"} {reason}.
          </li>
        ))}
      </ul>
      {pager}
    </Notice>
  );
}
