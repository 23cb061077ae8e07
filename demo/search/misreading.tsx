import { useCallback } from "preact/hooks";
import { type Format, formatOf } from "../shelf/formats.ts";
import type { Input } from "../shelf/shelf.ts";
import { keepFocusNear, Notice } from "../ui/layout.tsx";
import { useAnswer } from "./use-answer.ts";
import { changeReading } from "./work.ts";

const WARNINGS: Partial<Record<Format, string>> = {
  sequences: "This looks like FASTA or FASTQ. Read byte by byte, a line break splits a sequence.",
  gzip: "This is gzipped, so its text will not be found. Unpack it first, unless it is FASTA or FASTQ.",
  packed:
    "This is a PDF, a zip or an office document. Their text is mostly packed, and will not be found. Save it as plain text first.",
};

/** Warns of a file that is indexed as it stands, although its bytes are not what people see in it. */
export function Misreading({ input }: { input: Input }) {
  const { value: format = "file" } = useAnswer(useCallback(() => formatOf(input), [input]));
  if (!WARNINGS[format]) return null;
  const readAsSequences = (event: Event): void => {
    keepFocusNear(event);
    changeReading("linear");
  };
  return (
    <Notice tone="warning">
      <p>{WARNINGS[format]}</p>
      {format !== "packed" && (
        <button type="button" onClick={readAsSequences}>
          Read it as sequences
        </button>
      )}
    </Notice>
  );
}
