import { showBytes } from "../text/escapes.ts";

interface ByteTextProps {
  bytes: Uint8Array;
  /** Whether a run of spaces shows, where it would look like nothing. */
  showsSpaces?: boolean;
}

const withSpaces = (text: string): string =>
  text.replace(/\p{Zs}{2,}|^\p{Zs}$/gu, (run) => "␣".repeat(run.length));

/** Bytes as text. Escapes have a look of their own, so they differ from a backslash in the text. */
export function ByteText({ bytes, showsSpaces }: ByteTextProps) {
  return (
    <>
      {showBytes(bytes).map(({ text, escaped }) =>
        escaped ? <span class="escape">{text}</span> : showsSpaces ? withSpaces(text) : text,
      )}
    </>
  );
}
