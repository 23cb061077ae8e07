import type { ByteSample } from "./byte-sample.ts";

/** For the commonest bytes. They differ in lightness too, and work on either theme. */
const FIRST_COLOURS = [
  "#2f3577",
  "#f2b53c",
  "#22b39a",
  "#f0714f",
  "#7f8cff",
  "#e873ae",
  "#8fd5ee",
  "#a5c94f",
];
const GOLDEN_ANGLE = 137.508;

/** A colour for each byte value. */
export interface Palette {
  colours: string[];
  /** The bytes that the sample holds, commonest first. */
  ranking: number[];
}

export function paletteOf({ rows }: ByteSample): Palette {
  const counts = new Uint32Array(256);
  for (const { bytes } of rows) for (const byte of bytes) counts[byte]++;
  const ranking = [...counts.keys()].sort((a, b) => counts[b] - counts[a]);
  const colours: string[] = [];
  ranking.forEach((byte, rank) => {
    colours[byte] =
      FIRST_COLOURS[rank] ?? `hsl(${(rank * GOLDEN_ANGLE) % 360} 48% ${[46, 76, 61][rank % 3]}%)`;
  });
  return { colours, ranking: ranking.filter((byte) => counts[byte] > 0) };
}
