import { JobPanel } from "../jobs/job-panel.tsx";
import { isListed, onDisk } from "../shelf/shelf.ts";
import { useAttempt } from "../ui/attempt.ts";
import { download } from "../ui/download.ts";
import { Icon } from "../ui/icon.tsx";
import { keepFocusNear, Name, Notice } from "../ui/layout.tsx";
import { Misreading } from "./misreading.tsx";
import type { Searchable } from "./searchable.ts";
import { fileNameOf, type Opened, type Reading, reading, readingOf, savedCopyOf, saveIndex } from "./work.ts";

const CONTENTS: Record<Reading, string> = {
  text: "a file’s bytes",
  linear: "linear sequences",
  circular: "circular sequences",
};

/** The open index: how it was read, and where it is kept. */
export function IndexPanel({ current }: { current: Opened }) {
  const { job, builtAs, saving } = current;
  const searchable = job.result;
  const actual = builtAs ?? (searchable && readingOf(searchable));
  return (
    <>
      <JobPanel key={job.id} job={job}>
        {builtAs === "text" && <Misreading input={job.plan.inputs[0]} />}
        {actual && actual !== reading.value && (
          <Notice tone="warning">
            This index is still of {CONTENTS[actual]}. To search {CONTENTS[reading.value]},{" "}
            {builtAs ? "drop one file" : "drop the file that it was built from"}.
          </Notice>
        )}
        {searchable && <Keeping current={current} searchable={searchable} />}
      </JobPanel>
      {saving && !saving.result && <JobPanel job={saving} />}
    </>
  );
}

function Keeping({ current, searchable }: { current: Opened; searchable: Searchable }) {
  const { problem, attempt } = useAttempt();
  const copy = savedCopyOf(current);
  const isSaved = copy !== undefined && isListed(copy);
  const save = (event: Event): void => {
    keepFocusNear(event);
    saveIndex(current, searchable);
  };
  const downloadIndex = async (): Promise<void> =>
    download(fileNameOf(current), await searchable.index.toBlob());

  return (
    <div class="row filled">
      {onDisk.value && !isSaved && current.saving?.isOver !== false && (
        <button type="button" onClick={save}>
          Save the index
        </button>
      )}
      <button type="button" onClick={() => attempt(downloadIndex)}>
        <Icon name="download" /> Download the index
      </button>
      <span class="hint" role="status">
        {copy && (
          <>
            {isSaved ? "Saved on this device as " : "Not saved any more: "}
            <Name>{copy.name}</Name>
            {isSaved ? "." : " was deleted."}
          </>
        )}
      </span>
      {problem.value && <Notice tone="error">{problem.value}</Notice>}
    </div>
  );
}
