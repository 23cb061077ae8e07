import { Name } from "./layout.tsx";

interface CheckboxProps {
  label: string;
  checked: boolean;
  onChange: (checked: boolean) => void;
}

export function Checkbox({ label, checked, onChange }: CheckboxProps) {
  return (
    <label class="choice">
      <input type="checkbox" checked={checked} onChange={(event) => onChange(event.currentTarget.checked)} />
      {label}
    </label>
  );
}

interface SelectProps<Value extends string> {
  label: string;
  options: Partial<Record<Value, string>>;
  value: Value;
  onChange: (value: Value) => void;
}

export function Select<Value extends string>({ label, options, value, onChange }: SelectProps<Value>) {
  return (
    <label class="choice">
      <Name>{label}</Name>
      <select
        class="chip"
        value={value}
        onChange={({ currentTarget }) => onChange(currentTarget.value as Value)}
      >
        {(Object.keys(options) as Value[]).map((option) => (
          <option key={option} value={option}>
            {options[option]}
          </option>
        ))}
      </select>
    </label>
  );
}

interface NumberFieldProps {
  label: string;
  least: number;
  value: number;
  onChange: (value: number) => void;
}

/** It takes a number once it is entered, and then shows the one that counts. */
export function NumberField({ label, least, value, onChange }: NumberFieldProps) {
  return (
    <label class="choice">
      {label}
      <input
        type="number"
        min={least}
        value={value}
        onChange={({ currentTarget }) => {
          const entered = Math.min(
            Math.max(least, Math.round(currentTarget.valueAsNumber) || value),
            2 ** 31,
          );
          currentTarget.valueAsNumber = entered;
          onChange(entered);
        }}
      />
    </label>
  );
}

interface SegmentsProps<Value extends string> {
  /** For screen readers. */
  legend: string;
  options: Partial<Record<Value, { label: string }>>;
  value: Value;
  onChange: (value: Value) => void;
}

/** Radio buttons, drawn as one switch. */
export function Segments<Value extends string>({ legend, options, value, onChange }: SegmentsProps<Value>) {
  return (
    <fieldset class="segments">
      <legend class="unseen">{legend}</legend>
      {(Object.keys(options) as Value[]).map((option) => (
        <label key={option}>
          <input type="radio" name={legend} checked={option === value} onChange={() => onChange(option)} />
          {options[option]?.label}
        </label>
      ))}
    </fieldset>
  );
}
