import { useEffect, useRef } from "preact/hooks";
import type { Job } from "../jobs/job.ts";
import { JobPanel } from "../jobs/job-panel.tsx";
import { look } from "../see/work.ts";
import { blobOf, storedFiles } from "../shelf/shelf.ts";
import { counted, formatRough, formatSize } from "../text/format.ts";
import { useAttempt } from "../ui/attempt.ts";
import { download } from "../ui/download.ts";
import { Icon } from "../ui/icon.tsx";
import { Card, Name, Notice } from "../ui/layout.tsx";
import { CONVERSIONS } from "./conversions.ts";
import { type Converted, jobs, type Outcome, startCheck, startConversion } from "./work.ts";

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
    <Card title="Activity">
      <div class="stack" ref={list}>
        {jobs.value.map((job) => (
          <Entry key={job.id} job={job} />
        ))}
      </div>
    </Card>
  );
}

function Entry({ job }: { job: Job<Outcome> }) {
  const { result } = job;
  const dismiss = (): void => {
    document.querySelector("main")?.focus({ preventScroll: true });
    jobs.value = jobs.value.filter((other) => other !== job);
  };
  return (
    <JobPanel job={job} onDismiss={dismiss}>
      {result && "output" in result && <Result converted={result} />}
      {result && "verifiedBytes" in result && (
        <p class="verdict">
          <Icon name="verify" /> The round trip matches the original: {counted(result.verifiedBytes, "byte")}{" "}
          compared.
        </p>
      )}
    </JobPanel>
  );
}

function Result({ converted }: { converted: Converted }) {
  const { conversion, input, output } = converted;
  const { problem, attempt } = useAttempt();
  const { undo } = CONVERSIONS[conversion];
  const isEncoded = output.kind !== "file";
  // Once it is deleted, its name may go to another file.
  const exists = storedFiles.value.some(
    ({ name, lastModified }) => name === output.name && lastModified === output.lastModified,
  );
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
          </span>
        </p>
        {exists && (
          <div class="row">
            <button
              type="button"
              class="primary"
              onClick={() => attempt(async () => download(output.name, await blobOf(output)))}
            >
              <Icon name="download" /> Download
            </button>
            {isEncoded && (
              <>
                <button type="button" onClick={() => startConversion(undo, output)}>
                  {CONVERSIONS[undo].action}
                </button>
                <button type="button" onClick={() => startCheck(converted)}>
                  Verify
                </button>
              </>
            )}
            {conversion === "bbwt" && (
              <button type="button" onClick={see}>
                See it
              </button>
            )}
          </div>
        )}
      </div>
      {problem.value && <Notice tone="error">{problem.value}</Notice>}
    </>
  );
}
