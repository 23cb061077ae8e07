import { leaving } from "../ui/layout.tsx";
import { LINE_BREAK, mode, texts, typedLines } from "./question.ts";

const typed = texts.one;

export function SearchBox() {
  const lines = typedLines();
  // The browser would turn pasted line breaks into spaces.
  const paste = (event: ClipboardEvent): void => {
    const text = event.clipboardData?.getData("text") ?? "";
    if (!/[\r\n]/.test(text)) return;
    event.preventDefault();
    const box = event.currentTarget as HTMLInputElement;
    const marked = text.replace(/[\r\n]+$/, "").replace(/\r\n?|\n/g, LINE_BREAK);
    box.setRangeText(marked, box.selectionStart ?? 0, box.selectionEnd ?? 0, "end");
    typed.value = box.value;
  };
  const makeList = leaving(() => {
    texts.list.value = lines.join("\n");
    mode.value = "list";
  });

  return (
    <>
      <input
        type="search"
        class="large"
        dir="auto"
        aria-label="Search for"
        placeholder="Type to search"
        value={typed.value}
        spellcheck={false}
        autocapitalize="off"
        autocomplete="off"
        onPaste={paste}
        onInput={({ currentTarget }) => {
          typed.value = currentTarget.value;
        }}
      />
      {lines.length > 1 && (
        <p class="hint">
          These lines are searched as one pattern.{" "}
          <button type="button" class="link" onClick={makeList}>
            Search them as a list
          </button>
        </p>
      )}
    </>
  );
}
