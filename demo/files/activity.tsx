import { computed, useComputed } from "@preact/signals";
import { useEffect, useRef } from "preact/hooks";
import type { Job } from "../jobs/job.ts";
import { JobPanel } from "../jobs/job-panel.tsx";
import { look } from "../see/work.ts";
import { downloadStored } from "../shelf/removal.ts";
import { isListed } from "../shelf/shelf.ts";
import { formatRough, formatSize } from "../text/format.ts";
import { useAttempt } from "../ui/attempt.ts";
import { FileButton } from "../ui/file-input.tsx";
import { Icon } from "../ui/icon.tsx";
import { Card, Name, Notice } from "../ui/layout.tsx";
import { Batch } from "./batch.tsx";
import { CONVERSIONS, type Converted } from "./conversions.ts";
import { batch, dismiss, jobs, type Outcome, startCheckOfResult, startConversion } from "./work.ts";

const failureCount = computed(() => batch.value.filter((job) => job.is("failed")).length);
/** The batch's failures, which come first so that none is lost among many results. */
const failures = computed(() =>
  failureCount.value > 0 ? batch.value.filter((job) => job.state.peek().is === "failed") : [],
);

/** The jobs of this visit. */
export function Activity() {
  const newest = jobs.value.at(0)?.id ?? -1;
  const seen = useRef(newest);
  const list = useRef<HTMLDivElement>(null);

  // On a small screen a new job would start out of sight.
  useEffect(() => {
    if (newest <= seen.current) return;
    seen.current = newest;
    list.current?.firstElementChild?.scrollIntoView({ block: "nearest" });
  }, [newest]);

  if (jobs.value.length === 0) return null;
  return (
    <Card title="Activity" aside={<Clear />}>
      <Batch />
      <div class="stack" ref={list}>
        {[...new Set([...failures.value, ...jobs.value])].map((job) => (
          <Entry key={job.id} job={job} />
        ))}
      </div>
    </Card>
  );
}

function dismissing(isDismissed: (job: Job<Outcome>) => boolean): () => void {
  return () => {
    document.querySelector("main")?.focus({ preventScroll: true });
    dismiss(isDismissed);
  };
}

function Clear() {
  if (!jobs.value.some((job) => job.isOver)) return null;
  return (
    <button type="button" class="link" onClick={dismissing((job) => job.isOver)}>
      Clear what has ended
    </button>
  );
}

function Entry({ job }: { job: Job<Outcome> }) {
  const { result } = job;
  return (
    <JobPanel job={job} onDismiss={dismissing((other) => other === job)}>
      {result && "output" in result && <Result converted={result} />}
      {result && "finding" in result && (
        <div class="verdict">
          <Icon name="verify" />
          <p>
            {result.finding} <span class="hint">{result.limit}</span>
          </p>
        </div>
      )}
    </JobPanel>
  );
}

function Result({ converted }: { converted: Converted }) {
  const { conversion, input, output } = converted;
  const { problem, attempt } = useAttempt();
  const { undo } = CONVERSIONS[conversion];
  const isEncoded = conversion === "bbwt" || conversion === "compress";
  // Computed, so that a new file does not redraw every earlier result.
  const exists = useComputed(() => isListed(output)).value;
  const hasInput = useComputed(() => isListed(input)).value;
  const share =
    conversion === "compress" &&
    input.size > 0 &&
    `, ${formatRough((100 * output.size) / input.size)}% of the original`;
  const see = (): void => {
    look(input);
    location.hash = "see";
  };

  return (
    <>
      <div class="result">
        <p>
          <Name>{output.name}</Name>
          <span class="hint">
            {exists ? formatSize(output.size) : "Deleted"}
            {exists && share}
            {output instanceof File && ", saved in the folder that you picked"}
          </span>
        </p>
        {exists && (
          <div class="row">
            {!(output instanceof File) && (
              <button type="button" class="primary" onClick={() => attempt(() => downloadStored(output))}>
                <Icon name="download" /> Download
              </button>
            )}
            {isEncoded && (
              <>
                <button type="button" onClick={() => startConversion(undo, output)}>
                  {CONVERSIONS[undo].action}
                </button>
                <button type="button" onClick={() => startCheckOfResult(converted)}>
                  Verify
                </button>
              </>
            )}
            {conversion === "bbwt" && hasInput && (
              <button type="button" onClick={see}>
                See it
              </button>
            )}
          </div>
        )}
      </div>
      {conversion === "inverseBbwt" && hasInput && (
        <Notice tone="warning">
          <p>
            This is not checked. A transform has no checksum, so one that was cut or changed inverts to
            nonsense, with no error.
          </p>
          <FileButton
            onPick={([file]) => startCheckOfResult({ conversion: "bbwt", input: file, output: input })}
          >
            Compare with the original
          </FileButton>
        </Notice>
      )}
      {problem.value && <Notice tone="error">{problem.value}</Notice>}
    </>
  );
}
