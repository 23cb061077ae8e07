import type { Conversion } from "../shelf/backends.ts";
import { type Input, sizeOfAll } from "../shelf/shelf.ts";
import { counted, formatSize } from "../text/format.ts";
import { useAttempt } from "../ui/attempt.ts";
import { Checkbox } from "../ui/choices.tsx";
import { Icon, IconButton, type IconName } from "../ui/icon.tsx";
import { Card, Intro, keepFocusNear, leaving, Name, Notice } from "../ui/layout.tsx";
import { Picker } from "../ui/picker.tsx";
import { Activity } from "./activity.tsx";
import { CONVERSIONS, likeliestConversion } from "./conversions.ts";
import { canPickFolder, pickFolder } from "./picked-folder.ts";
import { StoredFiles } from "./stored-files.tsx";
import { areUsed, choose, chosen, savesToFolder, startCheck, startConversion } from "./work.ts";

function onChosen(start: (input: Input) => void): void {
  for (const input of chosen.value) start(input);
  areUsed.value = true;
}

function converting(conversion: Conversion, icon: IconName) {
  const start = async (): Promise<void> => {
    const folder = savesToFolder.value ? await pickFolder() : undefined;
    if (folder || !savesToFolder.value) onChosen((input) => startConversion(conversion, input, folder));
  };
  return { ...CONVERSIONS[conversion], icon, start };
}

function hintOfPicker(): string {
  if (chosen.value.length === 0) return "Any kind. A file may be larger than this device’s memory.";
  return areUsed.value ? "New files take the place of those below." : "More files join those below.";
}

const ACTIONS = [
  converting("bbwt", "transform"),
  converting("inverseBbwt", "invert"),
  converting("compress", "compress"),
  converting("decompress", "decompress"),
  { action: "Verify", summary: "Check a file", icon: "verify" as const, start: () => onChosen(startCheck) },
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
              hint={hintOfPicker()}
              samples={["voyage.txt", "server.log", "strains.fasta", "fibonacci.txt"]}
              multiple
              compact={chosen.value.length > 0}
              onPick={choose}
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
  const leaveOutAll = leaving(() => {
    chosen.value = [];
  });
  return (
    <span class="row hint">
      {`${counted(inputs.length, "file")}, ${formatSize(sizeOfAll(inputs))}`}
      <button type="button" class="link" onClick={leaveOutAll}>
        Leave out all
      </button>
    </span>
  );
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
            onClick={() => attempt(start)}
          >
            <Icon name={icon} />
            <strong>{action}</strong> <span>{summary}</span>
          </button>
        ))}
      </div>
      {canPickFolder() && (
        <Checkbox
          label="Save results straight to a folder that I pick"
          checked={savesToFolder.value}
          onChange={(checked) => {
            savesToFolder.value = checked;
          }}
        />
      )}
      {savesToFolder.value && (
        <p class="hint">
          Each result is a new file there, and none is replaced. If the browser refuses a folder such as
          Downloads, pick one inside it.
        </p>
      )}
      {problem.value && <Notice tone="error">{problem.value}</Notice>}
    </>
  );
}
