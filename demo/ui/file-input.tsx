import type { ComponentChildren } from "preact";

interface FileInputProps {
  class: string;
  multiple?: boolean;
  onPick: (files: File[]) => void;
  children: ComponentChildren;
}

/** Anything that opens the file dialog when it is pressed. */
export function FileInput({ class: look, multiple, onPick, children }: FileInputProps) {
  return (
    <label class={`file-input ${look}`}>
      <input
        type="file"
        class="unseen"
        multiple={multiple}
        onChange={({ currentTarget }) => {
          const files = [...(currentTarget.files ?? [])];
          // Or picking the same file again would be no change.
          currentTarget.value = "";
          if (files.length > 0) onPick(files);
        }}
      />
      {children}
    </label>
  );
}
