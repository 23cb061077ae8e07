import { useSignal } from "@preact/signals";
import { useEffect } from "preact/hooks";

const carriesFiles = (event: DragEvent): boolean => event.dataTransfer?.types.includes("Files") ?? false;

/** Marks a box that takes its own drops, so that the page does not. */
const OWN_DROPS = "[data-own-drops]";

// Left alone, the browser would leave the app to show a file that is dropped on it.
for (const type of ["dragover", "drop"] as const) {
  addEventListener(type, (event) => {
    if (carriesFiles(event)) event.preventDefault();
  });
}

/** Takes files that are dropped anywhere on the page. Returns whether some are held over it. */
export function useDrops(onDrop: (transfer: DataTransfer) => void): boolean {
  const hovering = useSignal(false);
  useEffect(() => {
    const listening = new AbortController();
    const on = (type: "dragover" | "dragleave" | "drop"): void => {
      const listener = (event: DragEvent): void => {
        if (!carriesFiles(event)) return;
        const isForPage = !(event.target instanceof Element && event.target.closest(OWN_DROPS));
        hovering.value = isForPage && type === "dragover";
        if (isForPage && type === "drop") onDrop(event.dataTransfer as DataTransfer);
      };
      addEventListener(type, listener, { signal: listening.signal });
    };
    on("dragover");
    on("dragleave");
    on("drop");
    return () => listening.abort();
  }, [onDrop, hovering]);
  return hovering.value;
}

/** The files of a drop. A folder would arrive as a file that cannot be read, so it is refused. */
export function droppedFiles(transfer: DataTransfer): File[] {
  const folder = Array.from(transfer.items, (item) => item.webkitGetAsEntry()).find(
    (entry) => entry?.isDirectory,
  );
  if (folder) throw new Error(`“${folder.name}” is a folder. Open it, and drop the files in it.`);
  return [...transfer.files];
}
