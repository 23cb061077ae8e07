import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import { showByte } from "../text/escapes.ts";
import { formatCount } from "../text/format.ts";
import { ByteText } from "../ui/byte-text.tsx";
import { keptFor } from "../ui/kept.ts";
import type { ByteSample } from "./byte-sample.ts";
import { type Palette, paletteOf } from "./palette.ts";

const LEGEND_BYTES = 8;

const chosenRowOf = keptFor(36);

interface Pane {
  title: string;
  /** Missing while it is being computed. */
  sample: ByteSample | undefined;
}

/** Samples of equally long files side by side, in the colours of `first`, with one row spelled out. */
export function Pictures({ first, panes }: { first: ByteSample; panes: Pane[] }) {
  const palette = useMemo(() => paletteOf(first), [first]);
  const wanted = chosenRowOf(first);
  const rowBeforeTouch = useRef(0);
  const row = Math.min(wanted.value, first.rows.length - 1);
  const select = (value: number): void => {
    wanted.value = value;
  };
  if (first.rows.length === 0) return <p class="empty">There are no bytes to draw.</p>;

  return (
    <>
      <div class="pictures">
        {panes.map(({ title, sample }) => (
          <figure key={title}>
            <figcaption>{title}</figcaption>
            <div class="picture" style={{ aspectRatio: `${first.width} / ${first.rows.length}` }}>
              {sample && (
                <Picture title={title} sample={sample} palette={palette} row={row} onSelect={select} />
              )}
            </div>
          </figure>
        ))}
      </div>
      <div class="picture-tools">
        <label class="slider">
          <span class="hint">Read from byte {formatCount(first.rows[row].offset)}</span>
          <input
            type="range"
            max={first.rows.length - 1}
            value={row}
            onInput={(event) => select(event.currentTarget.valueAsNumber)}
            // A touch moves it at once, and is cancelled if it turns into a scroll.
            onPointerDown={() => {
              rowBeforeTouch.current = row;
            }}
            onPointerCancel={() => select(rowBeforeTouch.current)}
          />
        </label>
        <ul class="legend" aria-label="Commonest bytes">
          {palette.ranking.slice(0, LEGEND_BYTES).map((byte) => (
            <li key={byte}>
              <i style={{ background: palette.colours[byte] }} />
              {showByte(byte)}
            </li>
          ))}
        </ul>
      </div>
      {/* Below the slider, because escapes make its height vary from row to row. */}
      <div class="pictures">
        {panes.map(({ title, sample }) => (
          <figure key={title}>
            {panes.length > 1 && <figcaption class="hint">{title}</figcaption>}
            <p class="spelled">{sample && <ByteText bytes={sample.rows[row].bytes} showsSpaces />}</p>
          </figure>
        ))}
      </div>
      <p class="hint">
        A square is a byte, and a stripe of one colour is a run.{" "}
        {first.isWhole
          ? "Every byte is shown."
          : `Each line is ${first.width} bytes in a row, and the lines are spread evenly from start to end.`}
      </p>
    </>
  );
}

interface PictureProps {
  title: string;
  sample: ByteSample;
  palette: Palette;
  row: number;
  onSelect: (row: number) => void;
}

function Picture({ title, sample, palette, row, onSelect }: PictureProps) {
  const canvas = useRef<HTMLCanvasElement>(null);
  const height = sample.rows.length;

  useLayoutEffect(() => {
    const context = canvas.current?.getContext("2d");
    if (!context) return;
    context.reset();
    sample.rows.forEach(({ bytes }, y) => {
      bytes.forEach((byte, x) => {
        context.fillStyle = palette.colours[byte];
        context.fillRect(x, y, 1, 1);
      });
    });
  }, [sample, palette]);

  return (
    <>
      {/* A click, because a touch that scrolls gives none. The slider does the same by keyboard. */}
      <canvas
        ref={canvas}
        width={sample.width}
        height={height}
        role="img"
        aria-label={`${title}: its bytes as colours`}
        onClick={({ offsetY, currentTarget }) =>
          onSelect(Math.max(0, Math.floor((offsetY / currentTarget.clientHeight) * height)))
        }
      />
      <i class="row-mark" style={{ top: `${(100 * row) / height}%`, height: `${100 / height}%` }} />
    </>
  );
}
