import type { Conversion } from "../shelf/backends.ts";
import { type Input, sizeOfAll } from "../shelf/shelf.ts";
import { counted, formatSize } from "../text/format.ts";
import { useAttempt } from "../ui/attempt.ts";
import { Checkbox } from "../ui/choices.tsx";
import { Icon, IconButton, type IconName } from "../ui/icon.tsx";
import { Card, Intro, keepFocusNear, Name, Notice } from "../ui/layout.tsx";
import { Picker } from "../ui/picker.tsx";
import { Activity } from "./activity.tsx";
import { CONVERSIONS, likeliestConversion } from "./conversions.ts";
import { canPickFile } from "./picked-file.ts";
import { StoredFiles } from "./stored-files.tsx";
import { chosen, savesToFile, startCheck, startConversion, startConversionToFile } from "./work.ts";

/** A dialog takes a click of its own, so it can serve only one file. */
function offersFile(): boolean {
  return canPickFile() && chosen.value.length === 1;
}

function converting(conversion: Conversion, icon: IconName) {
  const start = (input: Input) =>
    (offersFile() && savesToFile.value ? startConversionToFile : startConversion)(conversion, input);
  return { ...CONVERSIONS[conversion], icon, start };
}

const ACTIONS = [
  converting("bbwt", "transform"),
  converting("inverseBbwt", "invert"),
  converting("compress", "compress"),
  converting("decompress", "decompress"),
  { action: "Verify", summary: "Check a file", icon: "verify" as const, start: startCheck },
];

export function FilesView() {
  return (
    <>
      <Intro title="Same bytes, better order">
        The bijective Burrows-Wheeler transform sorts a file’s bytes into long runs, and back again, without
        adding a single byte. Try it on your own files.
      </Intro>
      <div class="columns">
        <div class="stack">
          <Card title="Choose files" aside={<ChosenTotal />}>
            <Picker
              what="files"
              hint="Any kind. A file may be larger than this device’s memory."
              samples={["voyage.txt", "server.log", "strains.fasta", "fibonacci.txt"]}
              multiple
              compact={chosen.value.length > 0}
              onPick={(inputs) => {
                chosen.value = inputs;
              }}
            />
            <Chosen />
            <Actions />
          </Card>
          <Activity />
        </div>
        <StoredFiles />
      </div>
    </>
  );
}

function ChosenTotal() {
  const inputs = chosen.value;
  if (inputs.length < 2) return null;
  return <span class="hint">{`${counted(inputs.length, "file")}, ${formatSize(sizeOfAll(inputs))}`}</span>;
}

function Chosen() {
  const remove = (input: Input) => (event: Event) => {
    keepFocusNear(event);
    chosen.value = chosen.value.filter((other) => other !== input);
  };
  return (
    <ul class="chosen" aria-label="Chosen files" aria-live="polite">
      {chosen.value.map((input) => (
        <li key={input}>
          <Icon name="file" />
          <Name>{input.name}</Name>
          <span class="hint">{formatSize(input.size)}</span>
          <IconButton icon="close" label={`Leave out ${input.name}`} onClick={remove(input)} repeats />
        </li>
      ))}
    </ul>
  );
}

function Actions() {
  const { problem, attempt } = useAttempt();
  const likeliest = CONVERSIONS[likeliestConversion(chosen.value)].action;
  return (
    <>
      <div class="actions">
        {ACTIONS.map(({ action, summary, icon, start }) => (
          <button
            key={action}
            type="button"
            class={action === likeliest ? "action primary" : "action"}
            disabled={chosen.value.length === 0}
            onClick={() => attempt(() => Promise.all(chosen.value.map(start)))}
          >
            <Icon name={icon} />
            <strong>{action}</strong> <span>{summary}</span>
          </button>
        ))}
      </div>
      {offersFile() && (
        <Checkbox
          label="Save the result straight to a file that I pick"
          checked={savesToFile.value}
          onChange={(checked) => {
            savesToFile.value = checked;
          }}
        />
      )}
      {problem.value && <Notice tone="error">{problem.value}</Notice>}
    </>
  );
}
