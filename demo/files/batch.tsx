import type { Job, JobState } from "../jobs/job.ts";
import { formatCount } from "../text/format.ts";
import { keepFocusNear } from "../ui/layout.tsx";
import { batch } from "./work.ts";

/** A job weighs as much as its input, and an empty file still counts. */
const weightOf = ({ plan }: Job<unknown>): number => plan.size + 1;

/** The progress of several jobs together, and then how they ended. */
export function Batch() {
  const jobs = batch.value;
  if (jobs.length < 2) return null;
  const countOf = (state: JobState<unknown>["is"]): number => jobs.filter((job) => job.is(state)).length;
  const [done, failed, cancelled] = [countOf("done"), countOf("failed"), countOf("cancelled")];
  const isOver = done + failed + cancelled === jobs.length;
  const wanted = jobs.filter((job) => !job.is("cancelled"));
  const cancelAll = (event: Event): void => {
    keepFocusNear(event);
    for (const job of jobs) job.cancel();
  };

  return (
    <div class="batch">
      <div class="row spread">
        <p role="status" aria-busy={!isOver}>
          {formatCount(done)} of {formatCount(jobs.length)} jobs done
          {failed > 0 && <strong class="bad">, {formatCount(failed)} failed</strong>}
          {cancelled > 0 && `, ${formatCount(cancelled)} cancelled`}
        </p>
        {!isOver && (
          <button type="button" onClick={cancelAll}>
            Cancel all
          </button>
        )}
      </div>
      {!isOver && (
        <progress
          aria-label="Progress of all jobs"
          value={wanted.reduce((sum, job) => sum + job.fraction * weightOf(job), 0)}
          max={wanted.reduce((sum, job) => sum + weightOf(job), 0)}
        />
      )}
    </div>
  );
}
