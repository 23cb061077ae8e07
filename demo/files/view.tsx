import type { Conversion } from "../shelf/backends.ts";
import type { Input } from "../shelf/shelf.ts";
import { formatSize } from "../text/format.ts";
import { Icon, IconButton, type IconName } from "../ui/icon.tsx";
import { Card, Intro, keepFocusNear, Name } from "../ui/layout.tsx";
import { Picker } from "../ui/picker.tsx";
import { Activity } from "./activity.tsx";
import { CONVERSIONS } from "./conversions.ts";
import { StoredFiles } from "./stored-files.tsx";
import { chosen, startConversion, startRoundTrip } from "./work.ts";

function converting(conversion: Conversion, icon: IconName) {
  return { ...CONVERSIONS[conversion], icon, start: (input: Input) => startConversion(conversion, input) };
}

const ACTIONS = [
  converting("bbwt", "transform"),
  converting("inverseBbwt", "invert"),
  converting("compress", "compress"),
  converting("decompress", "decompress"),
  { action: "Verify", summary: "There and back", icon: "verify" as const, start: startRoundTrip },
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
          <Card title="Choose files">
            <Picker
              what="files"
              hint="Any kind. One transform takes up to 4 GB, memory allowing."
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
          <IconButton icon="close" label={`Leave out ${input.name}`} onClick={remove(input)} />
        </li>
      ))}
    </ul>
  );
}

function Actions() {
  return (
    <div class="actions">
      {ACTIONS.map(({ action, summary, icon, start }, index) => (
        <button
          key={action}
          type="button"
          class={index === 0 ? "action primary" : "action"}
          disabled={chosen.value.length === 0}
          onClick={() => chosen.value.forEach(start)}
        >
          <Icon name={icon} />
          <strong>{action}</strong> <span>{summary}</span>
        </button>
      ))}
    </div>
  );
}
