import { showByte } from "../text/escapes.ts";
import { keptFor } from "../ui/kept.ts";
import { Card, Scroller } from "../ui/layout.tsx";
import { type Step, stepsOfInverse } from "./cycles.ts";
import type { Lesson } from "./lesson.ts";
import { hueOf, Letters } from "./letters.tsx";
import { Links } from "./links.tsx";

const stepsTakenIn = keptFor(0);

/** Steps through the inverse. That takes nothing but the BBWT: the factors only lend their colours. */
export function Inverse({ lesson }: { lesson: Lesson }) {
  const { text, bbwt, factors } = lesson;
  const steps = stepsOfInverse(bbwt);
  const taken = stepsTakenIn(lesson);
  const done = steps.slice(0, taken.value);
  const cycleCount = factors.length;
  const hueOfCycle = (cycle: number): string => hueOf(factors[cycleCount - 1 - cycle]);
  const endOfCycle = steps.findIndex(({ closes }, at) => closes && at >= taken.value) + 1 || steps.length;

  const control = (label: string, target: number, look = "") => {
    const to = Math.min(Math.max(target, 0), steps.length);
    const go = (): void => {
      taken.value = to;
    };
    return (
      <button type="button" class={look} aria-disabled={to === taken.value} onClick={go}>
        {label}
      </button>
    );
  };

  return (
    <Card title="3. Undo it, cycle by cycle">
      <p class="prose">
        Sorting the BBWT gives each row’s first letter. Link the first <i>a</i> above to the first <i>a</i>{" "}
        below, the second to the second, and so on. The links form cycles, and each cycle spells a factor.
      </p>
      <div>
        <p class="links-caption">Sorted</p>
        <Scroller title="Links between the first and the last letters">
          <Links steps={steps} taken={taken.value} hueOfCycle={hueOfCycle} />
        </Scroller>
        <p class="links-caption">BBWT</p>
      </div>
      <div class="row filled" data-repeats>
        {control("Step", taken.value + 1, "primary")}
        {control("Finish the cycle", endOfCycle)}
        {control("Back", taken.value - 1)}
        {control("Reset", 0, "quiet")}
      </div>
      <p class="narration" role="status">
        {narrate(done, steps)}
      </p>
      <output class="word rebuilt" aria-label="Text so far" aria-live="off">
        {done.length === 0 && <span class="hint">The text appears here, last factor first.</span>}
        {Array.from({ length: cycleCount }, (_, index) => {
          const cycle = cycleCount - 1 - index;
          const bytes = done.filter((step) => step.cycle === cycle).map(({ byte }) => byte);
          return (
            <b key={cycle} class={hueOfCycle(cycle)}>
              <Letters symbols={bytes} />
            </b>
          );
        })}
      </output>
      {done.length === steps.length && text.some((byte) => byte > 0x7f) && (
        <p class="as-text">
          <span class="hint">Read as UTF-8, that is</span>{" "}
          <bdi>{new TextDecoder().decode(text, { stream: true })}</bdi>
        </p>
      )}
    </Card>
  );
}

function narrate(done: Step[], steps: Step[]): string {
  const step = done.at(-1);
  if (!step) return "Start at row 1.";
  const read = `Row ${step.from + 1} starts with ${showByte(step.byte)}, which links to row ${step.to + 1}.`;
  if (!step.closes) return read;
  const next = steps.at(done.length);
  return next
    ? `${read} The cycle is closed. The factor before it starts at the first unused row, ${next.from + 1}.`
    : `${read} Every row is used, and the text is back.`;
}
