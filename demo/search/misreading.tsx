import { useCallback } from "preact/hooks";
import { type Format, formatOf } from "../shelf/formats.ts";
import type { Input } from "../shelf/shelf.ts";
import { leaving, Notice } from "../ui/layout.tsx";
import { useAnswer } from "./use-answer.ts";
import { changeReading } from "./work.ts";

const SEQUENCES =
  "This is FASTA or FASTQ. Read byte by byte, a line break splits a sequence, and gzip hides it.";
const WARNINGS: Partial<Record<Format, string>> = {
  fasta: SEQUENCES,
  fastq: SEQUENCES,
  gzip: "This is gzipped, so its text will not be found. Unpack it first.",
  packed:
    "This is a PDF, a zip or an office document. Their text is mostly packed, and will not be found. Save it as plain text first.",
};

/** Warns of a file that is indexed as it stands, although its bytes are not what people see in it. */
export function Misreading({ input }: { input: Input }) {
  const { value: format = "file" } = useAnswer(useCallback(() => formatOf(input), [input]));
  if (!WARNINGS[format]) return null;
  return (
    <Notice tone="warning">
      <p>{WARNINGS[format]}</p>
      {WARNINGS[format] === SEQUENCES && (
        <button type="button" onClick={leaving(() => changeReading("linear"), ".card")}>
          Read it as sequences
        </button>
      )}
    </Notice>
  );
}
