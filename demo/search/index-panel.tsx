import { JobPanel } from "../jobs/job-panel.tsx";
import { isListed, onDisk } from "../shelf/shelf.ts";
import { useAttempt } from "../ui/attempt.ts";
import { download } from "../ui/download.ts";
import { FileButton } from "../ui/file-input.tsx";
import { Icon } from "../ui/icon.tsx";
import { leaving, Name, Notice } from "../ui/layout.tsx";
import { Misreading } from "./misreading.tsx";
import {
  addToIndex,
  fileNameOf,
  jobs,
  type Opened,
  opened,
  type Reading,
  reading,
  readingOf,
  savedCopyOf,
  saveIndex,
} from "./work.ts";

const CONTENTS: Record<Reading, string> = {
  text: "a file’s bytes",
  linear: "linear sequences",
  circular: "circular sequences",
};

/** The jobs that make an index, and the open one: how it was read, and where it is kept. */
export function IndexPanel() {
  const current = opened.value;
  const others = jobs.value.filter((job) => !job.is("done"));
  return (
    <>
      {others.map((job) => (
        <JobPanel key={job.id} job={job} />
      ))}
      {current && <OpenIndex key={current.job.id} current={current} isSettled={others.length === 0} />}
    </>
  );
}

function OpenIndex({ current, isSettled }: { current: Opened; isSettled: boolean }) {
  const { job, inputs, isBuilt, searchable, saving } = current;
  const actual = readingOf(searchable);
  return (
    <>
      <JobPanel job={job}>
        {isBuilt && actual === "text" && <Misreading input={inputs[0]} />}
        {isSettled && actual !== reading.value && (
          <Notice tone="warning">
            This index is still of {CONTENTS[actual]}. To search {CONTENTS[reading.value]},{" "}
            {inputs.length > 1 ? "drop one file" : "drop the file that it was built from"}.
          </Notice>
        )}
        <Keeping current={current} />
      </JobPanel>
      {saving && !saving.result && <JobPanel job={saving} />}
    </>
  );
}

function Keeping({ current }: { current: Opened }) {
  const { problem, attempt } = useAttempt();
  const copy = savedCopyOf(current);
  const isSaved = copy !== undefined && isListed(copy);
  const downloadIndex = async (): Promise<void> =>
    download(fileNameOf(current), await current.searchable.index.toBlob());

  return (
    <div class="row filled">
      {onDisk.value && !isSaved && current.saving?.isOver !== false && (
        <button type="button" onClick={leaving(() => saveIndex(current))}>
          Save the index
        </button>
      )}
      <button type="button" onClick={() => attempt(downloadIndex)}>
        <Icon name="download" /> Download the index
      </button>
      {current.searchable.kind === "sequences" && (
        <FileButton multiple onPick={addToIndex}>
          <Icon name="add" /> Add samples
        </FileButton>
      )}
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
