import { isPrintable, showByte } from "../text/escapes.ts";
import { END, type Factor } from "./lesson.ts";

/** The number of `hue-` classes in the style sheet. */
const HUES = 6;

export function hueOf({ distinct }: Factor): string {
  return `hue-${distinct % HUES}`;
}

/** One byte, or the end marker, which does not look like a typed `$`. */
export function Letter({ symbol }: { symbol: number }) {
  if (symbol === END) return <span class="end-marker">$</span>;
  return isPrintable(symbol) ? showByte(symbol) : <span class="escape">{showByte(symbol)}</span>;
}

export function Letters({ symbols }: { symbols: ArrayLike<number> }) {
  return (
    <>
      {Array.from(symbols, (symbol, at) => (
        <Letter key={at} symbol={symbol} />
      ))}
    </>
  );
}
