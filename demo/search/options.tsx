import { ENCODINGS, type Encoding } from "../text/encodings.ts";
import { Checkbox } from "../ui/choices.tsx";
import { choose } from "./question.ts";
import type { Searchable, Settings } from "./searchable.ts";

export function Options({ searchable, settings }: { searchable: Searchable; settings: Settings }) {
  const toggle = (key: "ignoreCase" | "bothStrands" | "iupac", label: string) => (
    <Checkbox label={label} checked={settings[key]} onChange={(checked) => choose({ [key]: checked })} />
  );
  return searchable.kind === "text" ? (
    <div class="options">
      {toggle("ignoreCase", "Ignore case")}
      <label class="choice">
        Encoding
        <select
          class="chip"
          value={settings.encoding}
          onChange={({ currentTarget }) => choose({ encoding: currentTarget.value as Encoding })}
        >
          {Object.entries(ENCODINGS).map(([encoding, label]) => (
            <option key={encoding} value={encoding}>
              {label}
            </option>
          ))}
        </select>
      </label>
    </div>
  ) : (
    <div class="options">
      {toggle("bothStrands", "Both strands")}
      {toggle("iupac", "IUPAC codes")}
      <label class="choice">
        Mismatches
        <select
          class="chip"
          value={settings.mismatches}
          onChange={({ currentTarget }) =>
            choose({ mismatches: currentTarget.selectedIndex as Settings["mismatches"] })
          }
        >
          {["None", "Up to 1", "Up to 2", "Up to 3"].map((label, mismatches) => (
            <option key={label} value={mismatches}>
              {label}
            </option>
          ))}
        </select>
      </label>
    </div>
  );
}
