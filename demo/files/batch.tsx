import type { Job } from "../jobs/job.ts";
import { formatCount } from "../text/format.ts";
import { keepFocusNear } from "../ui/layout.tsx";
import { batch } from "./work.ts";

/** A job weighs as much as its input, and an empty file still counts. */
const weightOf = ({ plan }: Job<unknown>): number => plan.size + 1;

/** The progress of several jobs together, while some are left to do. */
export function Batch() {
  const jobs = batch.value;
  const over = jobs.filter((job) => job.isOver).length;
  if (jobs.length < 2 || over === jobs.length) return null;
  const failed = jobs.filter((job) => job.state.value.is === "failed").length;
  const cancelAll = (event: Event): void => {
    keepFocusNear(event);
    for (const job of jobs) job.cancel();
  };

  return (
    <div class="batch">
      <div class="row spread">
        <p>
          {formatCount(over)} of {formatCount(jobs.length)} jobs finished
          {failed > 0 && `, ${formatCount(failed)} of them failed`}
        </p>
        <button type="button" onClick={cancelAll}>
          Cancel all
        </button>
      </div>
      <progress
        aria-label="Progress of all jobs"
        value={jobs.reduce((sum, job) => sum + job.fraction * weightOf(job), 0)}
        max={jobs.reduce((sum, job) => sum + weightOf(job), 0)}
      />
    </div>
  );
}
