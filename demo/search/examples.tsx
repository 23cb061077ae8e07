import { batch, useSignal } from "@preact/signals";
import { runChore } from "../chores/run.ts";
import type { Outbreak } from "../samples/outbreak.ts";
import { useAttempt } from "../ui/attempt.ts";
import { Notice } from "../ui/layout.tsx";
import { choices, type Mode, mode, readFiles, texts } from "./question.ts";
import type { Settings } from "./searchable.ts";
import { addToIndex, opened, reading, searchIn } from "./work.ts";

interface Example {
  label: string;
  mode: Mode;
  text: keyof Outbreak["questions"];
  settings?: Partial<Settings>;
  /** Whether the late isolate joins the open index. */
  adds?: boolean;
}

const EXAMPLES: Example[] = [
  { label: "Which genome has which gene", mode: "list", text: "markers" },
  { label: "One more genome", mode: "list", text: "markers", adds: true },
  { label: "A gene’s matches", mode: "reads", text: "gene" },
  { label: "PCR products", mode: "pairs", text: "pairs" },
  { label: "A guide’s off-targets", mode: "one", text: "guide", settings: { pam: "NGG", mismatches: 3 } },
];

let outbreak: Outbreak | undefined;

/** All are of one index, which is built only if it is not open. */
async function show(example: Example): Promise<void> {
  outbreak ??= await runChore("makeOutbreak", []);
  const { isolates, late, questions } = outbreak;
  const inputs = opened.value?.inputs ?? [];
  const isOpen = inputs[0] === isolates[0];
  batch(() => {
    mode.value = example.mode;
    texts[example.mode].value = questions[example.text];
    choices.value = example.settings ?? {};
    if (example.mode === "reads") readFiles.value = [];
    if (!isOpen) reading.value = "linear";
  });
  if (!isOpen) await searchIn(isolates);
  else document.querySelector(".question")?.scrollIntoView({ block: "start" });
  if (example.adds && !(isOpen && inputs.includes(late))) addToIndex([late]);
}

/** Each fills in a question, on simulated genomes. */
export function Examples() {
  const { problem, attempt } = useAttempt();
  const opening = useSignal<Example | undefined>(undefined);
  const open = async (example: Example): Promise<void> => {
    opening.value = example;
    await attempt(() => show(example));
    opening.value = undefined;
  };
  return (
    <div class="row">
      <span class="hint">Examples</span>
      {EXAMPLES.map((example) => (
        <button
          key={example.label}
          type="button"
          class="chip"
          aria-busy={opening.value === example}
          onClick={() => open(example)}
        >
          {example.label}
        </button>
      ))}
      {problem.value && <Notice tone="error">{problem.value}</Notice>}
    </div>
  );
}
