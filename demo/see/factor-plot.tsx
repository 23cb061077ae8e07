import { counted, formatCount, formatShort } from "../text/format.ts";
import type { FactorProfile } from "./factor-profile.ts";

/** Bars on a logarithmic scale, because one factor is often most of the file. */
export function FactorPlot({ profile }: { profile: FactorProfile }) {
  const { count, perBar, bars } = profile;
  if (count === 0) return <p class="empty">An empty file has no factors.</p>;

  const longest = Math.max(...bars);
  const decades = Math.max(1, Math.ceil(Math.log10(longest)));
  // The scale starts below 1, so that a factor of one byte has a bar too.
  const heightOf = (length: number): string => `${4 + (96 * Math.log10(length)) / decades}%`;
  const ticks = Array.from({ length: decades + 1 }, (_, power) => 10 ** power);
  const summary = `${counted(count, "factor")}, the longest of ${counted(longest, "byte")}`;

  return (
    <>
      <div class="plot" role="img" aria-label={summary}>
        {ticks.map((tick) => (
          <span key={tick} class="tick" style={{ bottom: heightOf(tick) }}>
            <span>{formatShort(tick)}</span>
          </span>
        ))}
        {bars.map((length, bar) => (
          <i key={bar} title={counted(length, "byte")} style={{ height: heightOf(length) }} />
        ))}
      </div>
      <p class="hint">
        {summary}. Lengths in bytes, from the first factor to the last.
        {perBar > 1 && ` Each bar is the longest of ${formatCount(perBar)} neighbours.`}
      </p>
    </>
  );
}
