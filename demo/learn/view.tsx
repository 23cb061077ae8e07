import { computed, signal } from "@preact/signals";
import { showCharacter } from "../text/escapes.ts";
import { Intro, Name, Notice } from "../ui/layout.tsx";
import { Factors } from "./factors.tsx";
import { Inverse } from "./inverse.tsx";
import { lessonOf } from "./lesson.ts";
import { Letters } from "./letters.tsx";
import { OrdinaryRotations, Rotations } from "./rotations.tsx";

/** The tables grow with the square of this. */
const MAX_BYTES = 64;

const PAPER_EXAMPLE = "cbbcacbbcadacbadacba";
const EXAMPLES = [PAPER_EXAMPLE, "banana", "mississippi", "to be or not to be", "déjà vu"];

const typed = signal(PAPER_EXAMPLE);
const bytes = computed(() => new TextEncoder().encode(typed.value));
const lesson = computed(() => lessonOf(bytes.value.subarray(0, MAX_BYTES)));

function setText(text: string): void {
  typed.value = text;
}

export function LearnView() {
  return (
    <>
      <Intro title="Why it works">
        Type a short text, and follow its bytes through the transform and back. Positions count from 1, as in
        the paper (arXiv 1911.06985).
      </Intro>
      <div class="stack">
        <section class="card" aria-label="Choose a text">
          <label class="field">
            Your text
            <input
              class="large"
              value={typed.value}
              spellcheck={false}
              autocapitalize="off"
              autocomplete="off"
              onInput={(event) => setText(event.currentTarget.value)}
            />
          </label>
          <div class="row">
            <span class="hint">Or try</span>
            {EXAMPLES.map((example) => (
              <button key={example} type="button" class="chip" onClick={() => setText(example)}>
                {example === PAPER_EXAMPLE ? "The paper’s example" : example}
              </button>
            ))}
          </div>
          <WideCharacters />
          {bytes.value.length > MAX_BYTES && (
            <Notice tone="warning">
              Only the first {MAX_BYTES} bytes are used here. Files takes longer texts.
            </Notice>
          )}
        </section>
        {bytes.value.length === 0 ? (
          <p class="empty">The empty text has no factors, and its BBWT is empty too.</p>
        ) : (
          <>
            <Factors lesson={lesson.value} />
            <div class="columns even">
              <Rotations lesson={lesson.value} />
              <OrdinaryRotations lesson={lesson.value} />
            </div>
            <Inverse lesson={lesson.value} />
          </>
        )}
      </div>
    </>
  );
}

/** Says why a letter such as é turns into escapes below. */
function WideCharacters() {
  const used = new TextDecoder().decode(lesson.value.text, { stream: true });
  const wide = [...new Set(used.match(/\P{ASCII}/gu))];
  if (wide.length === 0) return null;
  return (
    <div class="row wide-characters">
      <p class="hint">
        The transform works on bytes, not letters. In UTF-8 these take several, shown in hex:
      </p>
      {wide.map((character) => (
        <p key={character} class="spelling">
          <Name>{showCharacter(character)}</Name> = <Letters symbols={new TextEncoder().encode(character)} />
        </p>
      ))}
    </div>
  );
}
