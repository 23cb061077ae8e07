import { ENCODINGS } from "../text/encodings.ts";
import { Checkbox, NumberField, Select } from "../ui/choices.tsx";
import { choose, type Mode } from "./question.ts";
import { hasSamples } from "./records.ts";
import type { Search, Settings } from "./searchable.ts";

const MISMATCHES = { 0: "None", 1: "Up to 1", 2: "Up to 2", 3: "Up to 3", 4: "Up to 4", 5: "Up to 5" };
const PAM_SIDES = { after: "After the guide (3′)", before: "Before the guide (5′)" };
/** Shorter matches come up by chance in any genome. */
const LEAST_MATCH = 8;

export function Options({ searchable, settings, mode }: Search & { mode: Mode }) {
  const toggle = (key: "ignoreCase" | "bothStrands" | "iupac", label: string, checked: boolean) => (
    <Checkbox label={label} checked={checked} onChange={(checked) => choose({ [key]: checked })} />
  );
  if (searchable.kind === "text") {
    return (
      <div class="options">
        {toggle("ignoreCase", "Ignore case", settings.ignoreCase)}
        <Select
          label="Encoding"
          options={ENCODINGS}
          value={settings.encoding}
          onChange={(encoding) => choose({ encoding })}
        />
      </div>
    );
  }

  const { index } = searchable;
  const takesPam = index.nucleotides && (mode === "one" || mode === "list");
  const groupings = { none: "Nothing", ...(hasSamples(index) && { sample: "Sample" }), record: "Record" };
  return (
    <div class="options">
      {toggle("bothStrands", "Both strands", settings.bothStrands ?? index.nucleotides)}
      {mode !== "reads" &&
        !(takesPam && settings.pam) &&
        toggle("iupac", "IUPAC codes", settings.iupac ?? index.nucleotides)}
      {mode !== "reads" && (
        <Select
          label="Mismatches"
          options={MISMATCHES}
          value={`${settings.mismatches}`}
          onChange={(most) => choose({ mismatches: Number(most) as Settings["mismatches"] })}
        />
      )}
      {takesPam && <Pam settings={settings} />}
      {mode === "pairs" && (
        <NumberField
          label="Longest product"
          least={1}
          value={settings.maxLength}
          onChange={(maxLength) => choose({ maxLength })}
        />
      )}
      {mode === "reads" && (
        <NumberField
          label="Shortest match"
          least={LEAST_MATCH}
          value={settings.minLength}
          onChange={(minLength) => choose({ minLength })}
        />
      )}
      {index.lengths.length > 1 && (
        <Select
          label="Split by"
          options={groupings}
          value={settings.grouping}
          onChange={(grouping) => choose({ grouping })}
        />
      )}
      {takesPam && settings.pam && (
        <p class="hint wide">Only places with this PAM count, and it may have no mismatch.</p>
      )}
    </div>
  );
}

function Pam({ settings: { pam, pamSide } }: { settings: Settings }) {
  return (
    <>
      <label class="choice">
        PAM
        <input
          class="short"
          value={pam}
          placeholder="None"
          title="For a guide, such as NGG"
          spellcheck={false}
          autocapitalize="characters"
          autocomplete="off"
          onInput={({ currentTarget }) => choose({ pam: currentTarget.value })}
        />
      </label>
      {pam && (
        <Select
          label="Side"
          options={PAM_SIDES}
          value={pamSide}
          onChange={(pamSide) => choose({ pamSide })}
        />
      )}
    </>
  );
}
