import { Card } from "../ui/layout.tsx";
import type { Lesson } from "./lesson.ts";
import { hueOf, Letter } from "./letters.tsx";

/** The text cut into its factors, with each position's number and type. */
export function Factors({ lesson: { factors, types } }: { lesson: Lesson }) {
  return (
    <Card title="1. Cut it into Lyndon factors">
      <p class="prose">
        A Lyndon word sorts before all its other rotations. There is just one way to cut a text into Lyndon
        words that never increase.
      </p>
      <ol class="factors" aria-label="Factors">
        {factors.map((factor) => (
          <li key={factor.start} class={hueOf(factor)}>
            {Array.from(factor.bytes, (byte, at) => (
              <span key={at} class="position">
                <small>{factor.start + at + 1}</small>
                <b>
                  <Letter symbol={byte} />
                </b>
                <small class={types[factor.start + at] === "S*" ? "type starred" : "type"}>
                  {types[factor.start + at]}
                </small>
              </span>
            ))}
          </li>
        ))}
      </ol>
      <p class="hint">
        A position is <b>S</b> if its rotation is smaller than the next one in its factor, and <b>L</b> if it
        is larger. An S after an L is <b>S*</b>, and so is the start of every factor. The fast algorithm sorts
        only the S* rotations, and works out the others from them.
      </p>
    </Card>
  );
}
