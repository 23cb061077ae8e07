// A dropped file goes to the innermost zone under it, or else to the view's main zone, as a stray.

type OnDrop = (transfer: DataTransfer, isStray: boolean) => void;

const handlers = new WeakMap<Element, OnDrop>();
let hovered: Element | null = null;

/** The props that make an element take drops. */
export function dropZone(onDrop: OnDrop, isMain = false) {
  return {
    "data-drops": isMain ? "main" : "own",
    ref: (element: Element | null): void => void (element && handlers.set(element, onDrop)),
  };
}

for (const type of ["dragover", "dragleave", "drop"] as const) {
  addEventListener(type, (event) => {
    const { dataTransfer, target } = event;
    if (!dataTransfer?.types.includes("Files")) return;
    // Left alone, the browser would leave the app to show the file.
    event.preventDefault();
    const under = target instanceof Element ? target.closest("[data-drops]") : null;
    const zone = under ?? document.querySelector('[data-drops="main"]');
    hovered?.removeAttribute("data-hovering");
    hovered = type === "dragover" ? zone : null;
    hovered?.setAttribute("data-hovering", "");
    if (zone && type === "drop") handlers.get(zone)?.(dataTransfer, !under);
  });
}

/** The files of a drop. A folder would arrive as a file that cannot be read, so it is refused. */
export function droppedFiles(transfer: DataTransfer, multiple = true): File[] {
  const folder = Array.from(transfer.items, (item) => item.webkitGetAsEntry()).find(
    (entry) => entry?.isDirectory,
  );
  if (folder) throw new Error(`“${folder.name}” is a folder. Open it, and drop the files in it.`);
  if (transfer.files.length > 1 && !multiple) throw new Error("Only one file fits here. Drop one at a time.");
  return [...transfer.files];
}
