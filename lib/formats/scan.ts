// The parser's inner loops. Each finds the end of a run of bytes that starts at `at`. Most take four
// bytes at a step: adding or subtracting a bound sets the top bit of a byte that lies outside it.

const TOP_BITS = 0x80808080 | 0;
const WITHOUT_CASE_BITS = 0xdfdfdfdf | 0;

export const LINE_FEED = 0x0a;
export const CARRIAGE_RETURN = 0x0d;

/** A space, a tab, a vertical tab, a form feed, or the Ctrl-Z with which DOS ends a file. */
export function isBlank(byte: number): boolean {
  return byte === 0x20 || byte === 0x09 || byte === 0x0b || byte === 0x0c || byte === 0x1a;
}

/** `!` to `~`. */
export function isVisible(byte: number): boolean {
  return byte > 0x20 && byte < 0x7f;
}

/** `A` to `Z`, in either case. */
export function isAlphabetic(byte: number): boolean {
  return (byte | 0x20) >= 0x61 && (byte | 0x20) <= 0x7a;
}

/** Skips to the next line end or NUL. */
export function skipText(text: DataView, at: number, end: number): number {
  for (; at + 4 <= end; at += 4) {
    const word = text.getInt32(at, true);
    if (((word - 0x0e0e0e0e) & ~word & TOP_BITS) !== 0) break;
  }
  for (; at < end; at++) {
    const byte = text.getUint8(at);
    if (byte === LINE_FEED || byte === CARRIAGE_RETURN || byte === 0) break;
  }
  return at;
}

/** Skips visible ASCII. */
export function skipVisible(text: DataView, at: number, end: number): number {
  for (; at + 4 <= end; at += 4) {
    const word = text.getInt32(at, true);
    if ((((word - 0x21212121) | (word + 0x01010101) | word) & TOP_BITS) !== 0) break;
  }
  while (at < end && isVisible(text.getUint8(at))) at++;
  return at;
}

/** Copies up to the next space or control character. Bytes past ASCII belong to the word. */
export function copyWord(text: DataView, at: number, end: number, target: DataView, to: number): number {
  for (; at + 4 <= end; at += 4, to += 4) {
    const word = text.getInt32(at, true);
    if (((word - 0x21212121) & ~word & TOP_BITS) !== 0) break;
    target.setInt32(to, word, true);
  }
  for (; at < end; at++, to++) {
    const byte = text.getUint8(at);
    if (byte <= 0x20) break;
    target.setUint8(to, byte);
  }
  return at;
}

/** Copies visible ASCII, but stops at `>` and `@`, which only a header may hold. */
export function copyLetters(
  text: DataView,
  at: number,
  end: number,
  target: DataView,
  to: number,
  keepCase: boolean,
): number {
  const mask = keepCase ? -1 : WITHOUT_CASE_BITS;
  for (; at + 4 <= end; at += 4, to += 4) {
    const word = text.getInt32(at, true);
    const upper = word & WITHOUT_CASE_BITS;
    if ((((upper - 0x41414141) | (upper + 0x25252525) | upper) & TOP_BITS) !== 0) break;
    target.setInt32(to, word & mask, true);
  }
  for (; at < end; at++, to++) {
    const byte = text.getUint8(at);
    if (isAlphabetic(byte)) target.setUint8(to, byte & mask);
    else if (isVisible(byte) && byte !== 0x3e && byte !== 0x40) target.setUint8(to, byte);
    else break;
  }
  return at;
}
