import { useSignal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { runChore } from "../chores/run.ts";
import { SAMPLE_LABELS, type SampleName } from "../samples/labels.ts";
import { isIndex } from "../shelf/formats.ts";
import { type Input, isSame, storedFiles } from "../shelf/shelf.ts";
import { formatSize } from "../text/format.ts";
import { useAttempt } from "./attempt.ts";
import { droppedFiles, useDrops } from "./drops.ts";
import { FileInput } from "./file-input.tsx";
import { Icon } from "./icon.tsx";
import { Notice } from "./layout.tsx";

interface PickerProps {
  /** What to drop, such as "files". */
  what: string;
  hint: string;
  samples: SampleName[];
  multiple?: boolean;
  /** For a view that does not list the stored files itself. */
  offerStored?: boolean;
  /** Takes less room, once there is a result to show. */
  compact?: boolean;
  onPick: (inputs: Input[]) => void | Promise<void>;
  /** Settings that apply to what is picked. */
  children?: ComponentChildren;
}

/** Every way to choose input: a drop, the file dialog, a sample or a stored file. */
export function Picker({
  what,
  hint,
  samples,
  multiple,
  offerStored,
  compact,
  onPick,
  children,
}: PickerProps) {
  const { problem, attempt } = useAttempt();
  const making = useSignal<SampleName | undefined>(undefined);

  const pick = (get: () => Input[]): Promise<void> =>
    attempt(async () => {
      making.value = undefined;
      const inputs = get();
      if (inputs.length > 1 && !multiple) throw new Error("Only one file fits here. Drop one at a time.");
      if (inputs.length > 0) await onPick(inputs);
    });
  const hovering = useDrops((transfer) => pick(() => droppedFiles(transfer)));

  const pickSample = (name: SampleName): Promise<void> =>
    attempt(async () => {
      making.value = name;
      const sample = await runChore("makeSample", [name]);
      // Something else may have been picked meanwhile.
      if (making.value === name) await pick(() => [sample]);
    });

  return (
    <div class={compact ? "picker compact" : "picker"}>
      <FileInput
        class={hovering ? "drop hovering" : "drop"}
        multiple={multiple}
        onPick={(files) => pick(() => files)}
      >
        <span class="drop-icon">
          <Icon name="add" />
        </span>
        <span>
          <strong>
            Drop {what} here, or <u>browse</u>
          </strong>
          <span class="hint">{hint}</span>
        </span>
      </FileInput>
      <div class="row">
        <span class="hint">Or try</span>
        {samples.map((name) => (
          <button
            key={name}
            type="button"
            class="chip"
            aria-busy={making.value === name && !problem.value}
            onClick={() => pickSample(name)}
          >
            {SAMPLE_LABELS[name]}
          </button>
        ))}
        {offerStored && <StoredChoice onPick={(input) => pick(() => [input])} />}
      </div>
      {children}
      {problem.value && <Notice tone="error">{problem.value}</Notice>}
    </div>
  );
}

/** A list and a button, because arrow keys change a closed list, and each change would start a job. */
function StoredChoice({ onPick }: { onPick: (input: Input) => void }) {
  const files = storedFiles.value.filter((file) => !isIndex(file.kind));
  const wanted = useSignal<Input | undefined>(undefined);
  const selected = files.find((file) => isSame(file, wanted.value));
  if (files.length === 0) return null;
  return (
    <>
      <select
        class="chip"
        aria-label="Stored file"
        value={selected?.name ?? ""}
        onChange={({ currentTarget }) => {
          wanted.value = files.find(({ name }) => name === currentTarget.value);
        }}
      >
        <option value="">A stored file…</option>
        {files.map((file) => (
          <option key={file.name} value={file.name}>
            {file.name} ({formatSize(file.size)})
          </option>
        ))}
      </select>
      {selected && (
        <button type="button" class="chip primary" onClick={() => onPick(selected)}>
          Use it
        </button>
      )}
    </>
  );
}
