import { useSignal } from "@preact/signals";
import { useEffect, useLayoutEffect, useRef } from "preact/hooks";
import { isPrintable, showByte } from "../text/escapes.ts";
import type { Step } from "./cycles.ts";

/** The pixels from one row to the next. The figure fills its box, and scrolls only below the least. */
const LEAST_PITCH = 14;
const MOST_PITCH = 46;
/** Below this, numbers alternate between two lines, and an escape's hex digits stand one above the other. */
const ROOMY_PITCH = 34;
const CELL_HEIGHT = 34;
const MARGIN = 3;
const LINE = 13;
const FIRST_Y = 34;
const LAST_Y = 160;

interface LinksProps {
  steps: Step[];
  /** How many of them have been taken. */
  taken: number;
  hueOfCycle: (cycle: number) => string;
}

/** The first and the last column, laid on their sides, with a link for each step. */
export function Links({ steps, taken, hueOfCycle }: LinksProps) {
  const figure = useRef<SVGSVGElement>(null);
  const room = useSignal(0);
  useLayoutEffect(() => {
    const box = figure.current?.parentElement as HTMLElement;
    const measure = (): void => {
      room.value = box.clientWidth;
    };
    measure();
    addEventListener("resize", measure);
    return () => removeEventListener("resize", measure);
  }, [room]);

  const fitting = Math.floor((room.value - 2 * MARGIN) / steps.length);
  const pitch = Math.min(Math.max(fitting, LEAST_PITCH), MOST_PITCH);
  const centreOf = (row: number): number => MARGIN + (row + 0.5) * pitch;
  const stagger = (row: number): number => (pitch < 20 ? (row % 2) * LINE : 0);
  const [top, bottom] = [FIRST_Y + CELL_HEIGHT, LAST_Y];
  const middle = (top + bottom) / 2;
  const lookOf = (step: Step, at: number): string =>
    at < taken ? `taken ${hueOfCycle(step.cycle)} ${at === taken - 1 ? "latest" : ""}` : "";

  // It scrolls to both narrated rows or, if they are too far apart, to the one where the next step starts.
  const [start, end] = [centreOf(steps[taken - 1]?.from ?? 0), centreOf(steps[taken - 1]?.to ?? 0)];
  const centre = Math.abs(end - start) + 2 * pitch <= room.value ? (start + end) / 2 : end;
  const left = centre - room.value / 2;
  useEffect(() => void figure.current?.parentElement?.scrollTo({ left }), [left]);

  return (
    <svg
      ref={figure}
      class="links"
      width={2 * MARGIN + steps.length * pitch}
      height={LAST_Y + CELL_HEIGHT + FIRST_Y}
      role="img"
      aria-label={`${taken} of ${steps.length} links followed`}
    >
      {steps.map((step, at) => {
        const [from, to] = [centreOf(step.from), centreOf(step.to)];
        return (
          <g key={step.from} class={lookOf(step, at)}>
            <path d={`M${from} ${top}C${from} ${middle} ${to} ${middle} ${to} ${bottom}`} />
            <Cell x={from} y={FIRST_Y} pitch={pitch} byte={step.byte} isNext={at === taken} />
            <Cell x={to} y={LAST_Y} pitch={pitch} byte={step.byte} />
            <text class="row-number" x={from} y={FIRST_Y - 11 - stagger(step.from)}>
              {step.from + 1}
            </text>
            <text class="row-number" x={to} y={LAST_Y + CELL_HEIGHT + 12 + stagger(step.to)}>
              {step.to + 1}
            </text>
          </g>
        );
      })}
    </svg>
  );
}

interface CellProps {
  x: number;
  y: number;
  pitch: number;
  byte: number;
  isNext?: boolean;
}

function Cell({ x, y, pitch, byte, isNext }: CellProps) {
  const width = pitch < ROOMY_PITCH ? pitch - 1 : pitch - 6;
  const shown = showByte(byte);
  const lines = shown.length > 1 && pitch < ROOMY_PITCH ? [...shown.slice(-2)] : [shown];
  return (
    <>
      <rect
        class={isNext ? "next" : ""}
        x={x - width / 2}
        y={y}
        width={width}
        height={CELL_HEIGHT}
        rx={width / 5}
      />
      {lines.map((line, at) => (
        <text
          key={at}
          class={isPrintable(byte) ? "letter" : "letter small"}
          x={x}
          y={y + CELL_HEIGHT / 2 + LINE * (at - (lines.length - 1) / 2)}
        >
          {line}
        </text>
      ))}
    </>
  );
}
