import { showBytes } from "../text/escapes.ts";

/** Bytes as text. Escapes have a look of their own, so they differ from a backslash in the text. */
export function ByteText({ bytes }: { bytes: Uint8Array }) {
  return (
    <>{showBytes(bytes).map(({ text, escaped }) => (escaped ? <span class="escape">{text}</span> : text))}</>
  );
}
