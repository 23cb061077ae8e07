import { utf8LengthOf } from "./encodings.ts";

const NAMED: Record<number, string> = { 9: "\\t", 10: "\\n", 13: "\\r" };

/** A piece of bytes as it is shown: either text, or escapes for what cannot be printed. */
export interface Piece {
  text: string;
  escaped: boolean;
}

export function isPrintable(byte: number): boolean {
  return byte >= 0x20 && byte < 0x7f;
}

function escapeByte(byte: number): string {
  return NAMED[byte] ?? `\\x${byte.toString(16).padStart(2, "0")}`;
}

/** One byte on its own, where a space would look like nothing. */
export function showByte(byte: number): string {
  if (byte === 0x20) return "␣";
  return isPrintable(byte) ? String.fromCharCode(byte) : escapeByte(byte);
}

/** One character on its own: by its code if it has no shape, and on a dotted circle if it is an accent. */
export function showCharacter(character: string): string {
  if (!/[\p{C}\p{Z}\p{Default_Ignorable_Code_Point}]/u.test(character))
    return character.replace(/\p{M}/u, "◌$&");
  return `U+${character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0")}`;
}

const strictUtf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

/** The character whose UTF-8 form is `bytes`, unless it is a control, invisible, or changes direction. */
function visibleCharacter(bytes: Uint8Array): string | undefined {
  try {
    const character = strictUtf8.decode(bytes);
    return /[\p{C}\p{Zl}\p{Zp}]/u.test(character) ? undefined : character;
  } catch {
    return undefined;
  }
}

/** Any bytes as readable text: UTF-8 where they are that, and escapes elsewhere. */
export function showBytes(bytes: Uint8Array): Piece[] {
  const pieces: Piece[] = [];
  for (let at = 0; at < bytes.length; ) {
    const length = utf8LengthOf(bytes[at]);
    const character = length <= 4 ? visibleCharacter(bytes.subarray(at, at + length)) : undefined;
    const piece = { text: character ?? escapeByte(bytes[at]), escaped: character === undefined };
    const last = pieces.at(-1);
    if (last?.escaped === piece.escaped) last.text += piece.text;
    else pieces.push(piece);
    at += piece.escaped ? 1 : length;
  }
  return pieces;
}
