import { useSignal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { runChore } from "../chores/run.ts";
import { SAMPLE_LABELS, type SampleName } from "../samples/labels.ts";
import { isIndex } from "../shelf/formats.ts";
import { type Input, isSame, nameOfAll, storedFiles } from "../shelf/shelf.ts";
import { formatSize } from "../text/format.ts";
import { quoted } from "../text/names.ts";
import { useAttempt } from "./attempt.ts";
import { droppedFiles, dropZone } from "./drops.ts";
import { FileDialog } from "./file-input.tsx";
import { Icon } from "./icon.tsx";
import { leaving, Notice } from "./layout.tsx";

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
  /** The work that a pick would replace, such as "the index". Then a drop that misses the box asks first. */
  atStake?: string;
  /** Offered in that question. */
  onAdd?: (inputs: Input[]) => void;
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
  atStake,
  onAdd,
  children,
}: PickerProps) {
  const { problem, attempt } = useAttempt();
  const making = useSignal<SampleName | undefined>(undefined);
  const strays = useSignal<Input[]>([]);

  const pick = (inputs: Input[], take = onPick): Promise<void> =>
    attempt(async () => {
      making.value = undefined;
      strays.value = [];
      if (inputs.length > 0) await take(inputs);
    });
  const drop = (transfer: DataTransfer, isStray: boolean): Promise<void> =>
    attempt(async () => {
      const files = droppedFiles(transfer, multiple === true);
      if (isStray && atStake) strays.value = files;
      else await pick(files);
    });

  const pickSample = (name: SampleName): Promise<void> =>
    attempt(async () => {
      making.value = name;
      const sample = await runChore("makeSample", [name]);
      // Something else may have been picked meanwhile.
      if (making.value === name) await pick([sample]);
    });

  return (
    <div class={compact ? "picker compact" : "picker"}>
      <FileDialog class="drop" multiple={multiple} zone={dropZone(drop, true)} onPick={pick}>
        <span class="drop-icon">
          <Icon name="add" />
        </span>
        <span>
          <strong>
            Drop {what} here, or <u>browse</u>
          </strong>
          <span class="hint">{hint}</span>
        </span>
      </FileDialog>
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
        {offerStored && <StoredChoice onPick={(input) => pick([input])} />}
      </div>
      {children}
      {atStake && strays.value.length > 0 && (
        <Question key={strays.value}>
          <p>
            {quoted(nameOfAll(strays.value))} was dropped outside the boxes. Should it replace {atStake}?
          </p>
          <button type="button" onClick={leaving(() => pick(strays.value))}>
            Replace it
          </button>
          {onAdd && (
            <button type="button" onClick={leaving(() => pick(strays.value, onAdd))}>
              Add to it
            </button>
          )}
          <button type="button" onClick={leaving(() => pick([]))}>
            Leave it as it is
          </button>
        </Question>
      )}
      {problem.value && <Notice tone="error">{problem.value}</Notice>}
    </div>
  );
}

/** A drop may be far from the picker, so its question comes into sight. */
function Question({ children }: { children: ComponentChildren }) {
  const box = useRef<HTMLDivElement>(null);
  useEffect(() => void box.current?.scrollIntoView({ block: "nearest" }), []);
  return (
    <Notice tone="warning">
      <div ref={box}>{children}</div>
    </Notice>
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
