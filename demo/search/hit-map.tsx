import type { SequenceIndex } from "bbwt";
import { useMemo } from "preact/hooks";
import { counted, formatCount, formatShort } from "../text/format.ts";
import { Name } from "../ui/layout.tsx";
import { groupsOf } from "./records.ts";
import type { Hits, Place } from "./searchable.ts";

type Places = NonNullable<Hits["places"]>;

/** A record is drawn in this many parts, however many hits it has. */
const BINS = 360;
/** How far from the record a strand's hits are drawn: + above or outside it, and − below or inside. */
const LANES = { "+": 8, "-": -8 };
const LANE_WIDTH = 9;
const RADIUS = 92;

/** A way to draw a record. `point` gives the place `distance` away from it, at `share` of its length. */
interface Shape {
  class: string;
  viewBox: string;
  point: (share: number, distance: number) => [x: number, y: number];
}

const LINE: Shape = {
  class: "map line",
  viewBox: "-2 -24 724 48",
  point: (share, distance) => [720 * share, -distance],
};
const RING: Shape = {
  class: "map ring",
  viewBox: "-120 -120 240 240",
  point(share, distance) {
    const [angle, radius] = [2 * Math.PI * share, RADIUS + distance];
    return [radius * Math.sin(angle), -radius * Math.cos(angle)];
  },
};

interface HitMapProps {
  index: SequenceIndex;
  places: Places;
  /** The hit whose record is drawn. */
  chosen: number;
  /** What a hit is called. */
  item: string;
}

export function HitMap({ index, places, chosen, item }: HitMapProps) {
  const { sequence, offset } = places.at(chosen) as Place;
  const size = index.lengths[sequence];
  const shape = index.circular ? RING : LINE;
  const { count, covered } = useMemo(() => coverageOf(places, sequence, size), [places, sequence, size]);
  const band = (bins: Iterable<number>, distance: number, width: number): string =>
    Array.from(bins, (bin) => {
      const corner = (end: number, side: number) =>
        shape.point((bin + end) / BINS, distance + (side * width) / 2);
      return `M${corner(0, 1)}L${corner(1, 1)}L${corner(1, -1)}L${corner(0, -1)}Z`;
    }).join("");
  const across = (share: number, from: number, to: number): string =>
    `M${shape.point(share, from)}L${shape.point(share, to)}`;
  const summary = `${counted(count, item)} in ${counted(size, "letter")}`;

  return (
    <figure class={shape.class}>
      <figcaption>
        <Name>{groupsOf(index, "record").nameOf(sequence)}</Name> <span class="hint">{summary}</span>
      </figcaption>
      <svg
        viewBox={shape.viewBox}
        preserveAspectRatio={index.circular ? undefined : "none"}
        role="img"
        aria-label={`A ${index.circular ? "ring" : "line"} with ${summary}`}
      >
        <path class="backbone" d={band(Array(BINS).keys(), 0, 1)} />
        <path class="forward hue-0" d={band(covered["+"], LANES["+"], LANE_WIDTH)} />
        <path class="reverse hue-1" d={band(covered["-"], LANES["-"], LANE_WIDTH)} />
        <path class="pointer" d={across(offset / size, -20, 20)} />
        {index.circular &&
          [0, 0.25, 0.5, 0.75].map((share) => {
            const [x, y] = shape.point(Math.floor(share * size) / size, share % 0.5 ? -42 : -28);
            return (
              <text key={share} x={x} y={y}>
                {formatShort(Math.floor(share * size))}
              </text>
            );
          })}
      </svg>
      {!index.circular && (
        <p class="row spread hint">
          <span>0</span>
          <span>{formatCount(size)}</span>
        </p>
      )}
      <p class="row hint">
        <StrandTag strand="+" where={index.circular ? "outside" : "above"} />
        <StrandTag strand="-" where={index.circular ? "inside" : "below"} />
        The line marks offset {formatCount(offset)}.
      </p>
    </figure>
  );
}

/** A strand's name, in the colour of its hits on the map. */
export function StrandTag({ strand, where }: { strand: Place["strand"]; where?: string }) {
  return (
    <span class={strand === "+" ? "tag hue-0" : "tag hue-1"}>
      {strand === "+" ? "+" : "−"} strand{where && `, ${where}`}
    </span>
  );
}

/** How many of the hits are in a record, and the bins that they cover on each strand. */
function coverageOf(places: Places, sequence: number, size: number) {
  const covered = { "+": new Set<number>(), "-": new Set<number>() };
  // The hits ascend by record, so the record's first is found by halving.
  let [first, end] = [0, places.length];
  while (first < end) {
    const middle = (first + end) >>> 1;
    if ((places.at(middle) as Place).sequence < sequence) first = middle + 1;
    else end = middle;
  }
  for (let hit = places.at(end); hit?.sequence === sequence; hit = places.at(++end)) {
    const past = (BINS * (hit.offset + Math.min(hit.length, size))) / size;
    for (let bin = Math.floor((BINS * hit.offset) / size); bin < past; bin++)
      covered[hit.strand].add(bin % BINS);
  }
  return { count: end - first, covered };
}
