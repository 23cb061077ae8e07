import { useSignal } from "@preact/signals";
import { useEffect, useRef } from "preact/hooks";
import { isPrintable, showByte } from "../text/escapes.ts";
import type { Step } from "./cycles.ts";

const PITCH = 44;
const CELL = 34;
const LEFT = 4;
const FIRST_Y = 24;
const LAST_Y = 150;

const centreOf = (row: number): number => LEFT + row * PITCH + CELL / 2;
const clamp = (value: number, least: number, most: number): number => Math.min(Math.max(value, least), most);

interface LinksProps {
  steps: Step[];
  /** How many of them have been taken. */
  taken: number;
  hueOfCycle: (cycle: number) => string;
}

/** The first and the last column, laid on their sides, with a link for each step. */
export function Links({ steps, taken, hueOfCycle }: LinksProps) {
  const width = LEFT + steps.length * PITCH;
  const next = steps.at(taken);
  const [top, bottom] = [FIRST_Y + CELL, LAST_Y];
  const middle = (top + bottom) / 2;
  const lookOf = (step: Step, at: number): string =>
    at < taken ? `taken ${hueOfCycle(step.cycle)} ${at === taken - 1 ? "latest" : ""}` : "";

  // A figure that is wider than the screen scrolls to the narrated row. If the row that this links to is
  // then out of sight, the last column slides by `shift` to show it.
  const figure = useRef<SVGSVGElement>(null);
  const shift = useSignal(0);
  const narrated = steps[taken - 1];
  useEffect(() => {
    const box = figure.current?.parentElement;
    if (!box) return;
    const scale = box.scrollWidth / width;
    const visible = box.clientWidth / scale;
    const [start, end] = [centreOf(narrated?.from ?? 0), centreOf(narrated?.to ?? 0)];
    const reach = Math.max(0, visible - 2 * PITCH);
    const shown = clamp(end, start - reach, start + reach);
    shift.value = box.scrollWidth > box.clientWidth ? shown - end : 0;
    box.scrollTo({ left: scale * ((start + shown - visible) / 2) });
  }, [narrated?.from, narrated?.to, width, shift]);

  return (
    <svg
      ref={figure}
      class="links"
      viewBox={`0 0 ${width} ${LAST_Y + CELL + 22}`}
      style={{ minWidth: `${0.7 * width}px`, maxWidth: `${1.1 * width}px` }}
      role="img"
      aria-label={`${taken} of ${steps.length} links followed`}
    >
      {steps.map((step, at) => {
        const [from, to] = [centreOf(step.from), centreOf(step.to) + shift.value];
        return (
          <g key={step.from} class={lookOf(step, at)}>
            <path d={`M${from} ${top}C${from} ${middle} ${to} ${middle} ${to} ${bottom}`} />
            <Cell x={from} y={FIRST_Y} byte={step.byte} isNext={step === next} />
            <Cell x={to} y={LAST_Y} byte={step.byte} />
            <text class="row-number" x={from} y={FIRST_Y - 12}>
              {step.from + 1}
            </text>
            <text class="row-number" x={to} y={LAST_Y + CELL + 13}>
              {step.to + 1}
            </text>
          </g>
        );
      })}
    </svg>
  );
}

function Cell({ x, y, byte, isNext }: { x: number; y: number; byte: number; isNext?: boolean }) {
  return (
    <>
      <rect class={isNext ? "next" : ""} x={x - CELL / 2} y={y} width={CELL} height={CELL} rx="8" />
      <text class={isPrintable(byte) ? "letter" : "letter small"} x={x} y={y + CELL / 2}>
        {showByte(byte)}
      </text>
    </>
  );
}
