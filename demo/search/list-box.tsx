import { readPatternText } from "bbwt";
import { nameOfAll, sizeOfAll } from "../shelf/shelf.ts";
import { formatSize } from "../text/format.ts";
import { FileDialog } from "../ui/file-input.tsx";
import { Icon, IconButton } from "../ui/icon.tsx";
import { leaving, Name } from "../ui/layout.tsx";
import { type Mode, readFiles, texts } from "./question.ts";
import type { Searchable } from "./searchable.ts";

/** A longer list makes its text box too slow. */
const MAX_LIST_BYTES = 2_000_000;

type ListMode = Exclude<Mode, "one">;

const WORDS: Record<ListMode, { label: string; what: string; prompt: string }> = {
  list: { label: "Patterns", what: "a list", prompt: "One pattern a line, a table with names, or FASTA" },
  pairs: {
    label: "Pairs of primers",
    what: "a list",
    prompt: "A pair a line: its name, then both primers, 5′ to 3′",
  },
  reads: { label: "Gene or reads to match", what: "a gene", prompt: "A sequence, FASTA or FASTQ" },
};

export async function loadInto(mode: ListMode, files: File[]): Promise<void> {
  if (mode === "reads") {
    readFiles.value = files;
    return;
  }
  const checkSize = (size: number): void => {
    if (size <= MAX_LIST_BYTES) return;
    throw new Error(`A list takes up to ${formatSize(MAX_LIST_BYTES)}. To search in a file, drop it above.`);
  };
  checkSize(sizeOfAll(files));
  const text = (await Promise.all(files.map(readPatternText))).join("\n");
  checkSize(text.length);
  texts[mode].value = text;
}

interface ListBoxProps {
  searchable: Searchable;
  mode: ListMode;
  onPick: (files: File[]) => void;
}

/** Where a list, a gene or reads are typed, pasted or picked. */
export function ListBox({ searchable, mode, onPick }: ListBoxProps) {
  const { label, what, prompt } = WORDS[mode];
  const files = mode === "reads" ? readFiles.value : [];
  const leaveOut = leaving(() => {
    readFiles.value = [];
  });
  return (
    <div class="list-box">
      {files.length > 0 ? (
        <ul class="chosen" aria-label="Files of reads">
          <li>
            <Icon name="file" />
            <Name>{nameOfAll(files)}</Name>
            <span class="hint">{formatSize(sizeOfAll(files))}</span>
            <IconButton icon="close" label={`Leave out ${nameOfAll(files)}`} onClick={leaveOut} />
          </li>
        </ul>
      ) : (
        <textarea
          key={mode}
          class="large"
          rows={5}
          aria-label={label}
          placeholder={searchable.kind === "text" ? "One pattern a line" : prompt}
          value={texts[mode].value}
          spellcheck={false}
          autocapitalize="off"
          onInput={({ currentTarget }) => {
            texts[mode].value = currentTarget.value;
          }}
        />
      )}
      <FileDialog class="hint" multiple onPick={onPick}>
        Paste {what}, drop a file here, or <u>browse for {mode === "reads" ? "reads" : what}</u>
      </FileDialog>
    </div>
  );
}
