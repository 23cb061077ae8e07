import type { ComponentChildren } from "preact";
import { useAttempt } from "./attempt.ts";
import { droppedFiles, dropZone } from "./drops.ts";
import { Notice } from "./layout.tsx";

interface FileDialogProps {
  class: string;
  multiple?: boolean;
  onPick: (files: File[]) => unknown;
  /** From `dropZone`. */
  zone?: ReturnType<typeof dropZone>;
  children: ComponentChildren;
}

/** Anything that opens the file dialog when it is pressed. */
export function FileDialog({ class: look, multiple, onPick, zone, children }: FileDialogProps) {
  return (
    <label class={`file-input ${look}`} {...zone}>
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

/** A button that takes files: from the dialog, or dropped on it. */
export function FileButton({ multiple, onPick, children }: Omit<FileDialogProps, "class" | "zone">) {
  const { problem, attempt } = useAttempt();
  return (
    <>
      <FileDialog
        class="button"
        multiple={multiple}
        zone={dropZone((transfer) => attempt(() => onPick(droppedFiles(transfer, multiple === true))))}
        onPick={(files) => attempt(() => onPick(files))}
      >
        {children}
      </FileDialog>
      {problem.value && <Notice tone="error">{problem.value}</Notice>}
    </>
  );
}
