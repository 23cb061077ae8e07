import type { ComponentChildren } from "preact";
import { counted } from "../text/format.ts";
import { Card, Scroller } from "../ui/layout.tsx";
import { countRuns, END, type Lesson } from "./lesson.ts";
import { hueOf, Letter, Letters } from "./letters.tsx";

/** Every row shows its repetition to at least this many letters. */
const MIN_COLUMNS = 18;

function repeatFrom(symbols: ArrayLike<number>, offset: number, length: number): number[] {
  return Array.from({ length }, (_, at) => symbols[(offset + at) % symbols.length]);
}

export function Rotations({ lesson }: { lesson: Lesson }) {
  const { factors, factorAt, types, csa, bbwt } = lesson;
  const columns = Math.max(MIN_COLUMNS, ...factors.map(({ bytes }) => bytes.length));
  return (
    <Card title="2. Sort the factors’ rotations">
      <p class="prose">
        In ω-order, each rotation is compared as if it repeated for ever. The last letters are the BBWT, and
        the starting positions are the circular suffix array, or CSA.
      </p>
      <Scroller title="Rotations in ω-order">
        <table class="rotations">
          <thead>
            <tr>
              <th class="number">Row</th>
              <th class="number">CSA</th>
              <th>Type</th>
              <th class="wide">Rotation, repeated</th>
              <th>Last</th>
            </tr>
          </thead>
          <tbody>
            {csa.map((position, row) => {
              const { start, bytes } = factorAt[position];
              const repeated = repeatFrom(bytes, position - start, columns);
              return (
                <tr key={position} class={hueOf(factorAt[position])}>
                  <td class="number faint">{row + 1}</td>
                  <td class="number">{position + 1}</td>
                  <td class="faint">{types[position]}</td>
                  <td class="letters">
                    <b>
                      <Letters symbols={repeated.slice(0, bytes.length)} />
                    </b>
                    <span class="faint">
                      <Letters symbols={repeated.slice(bytes.length)} />…
                    </span>
                  </td>
                  <LastCell symbol={bbwt[row]} />
                </tr>
              );
            })}
          </tbody>
        </table>
      </Scroller>
      <LastColumn name="BBWT" symbols={bbwt}>
        The BBWT has {counted(countRuns(bbwt), "run")}. Nothing else is needed to undo it.
      </LastColumn>
    </Card>
  );
}

export function OrdinaryRotations({ lesson: { text, ordinary } }: { lesson: Lesson }) {
  const ended = [...text, END];
  return (
    <Card title="Beside it: the ordinary BWT">
      <p class="prose">
        It adds an end marker, $, which comes before every letter, and sorts the rotations of the whole text.
        Their starting positions are the suffix array, or SA.
      </p>
      <Scroller title="Rotations of the whole text">
        <table class="rotations">
          <thead>
            <tr>
              <th class="number">Row</th>
              <th class="number">SA</th>
              <th class="wide">Rotation</th>
              <th>Last</th>
            </tr>
          </thead>
          <tbody>
            {ordinary.starts.map((position, row) => (
              <tr key={position}>
                <td class="number faint">{row + 1}</td>
                <td class="number">{position + 1}</td>
                <td class="letters">
                  <Letters symbols={ended.slice(position)} />
                  <span class="faint">
                    <Letters symbols={ended.slice(0, position)} />
                  </span>
                </td>
                <LastCell symbol={ordinary.last[row]} />
              </tr>
            ))}
          </tbody>
        </table>
      </Scroller>
      <LastColumn name="BWT" symbols={ordinary.last}>
        The BWT has {counted(countRuns(ordinary.last), "run")} with its $, and{" "}
        {countRuns(ordinary.last.filter((symbol) => symbol !== END))} without it, as See it counts. It is one
        symbol longer than the text.
      </LastColumn>
    </Card>
  );
}

function LastCell({ symbol }: { symbol: number }) {
  return (
    <td class="last">
      <mark>
        <Letter symbol={symbol} />
      </mark>
    </td>
  );
}

interface LastColumnProps {
  name: string;
  symbols: ArrayLike<number>;
  children: ComponentChildren;
}

function LastColumn({ name, symbols, children }: LastColumnProps) {
  return (
    <div class="last-column">
      <output class="word" aria-label={name} aria-live="off">
        <Letters symbols={symbols} />
      </output>
      <p class="hint">{children}</p>
    </div>
  );
}
