import { effect } from "@preact/signals";
import { route, type ViewId } from "../shell/route.ts";
import { counted } from "../text/format.ts";
import { followed, type Job } from "./job.ts";

// A failure is followed until its view has been shown.
effect(() => {
  const isNews = (job: Job<unknown>): boolean =>
    !job.isOver || (job.is("failed") && job.view !== route.value);
  if (!followed.value.every(isNews)) followed.value = followed.value.filter(isNews);
});

/** On a view's tab: that it has jobs under way, or one that needs a look. */
export function JobSign({ view }: { view: ViewId }) {
  const jobs = followed.value.filter((job) => job.view === view);
  if (jobs.length === 0) return null;
  const alarm = jobs.some((job) => job.is("failed"))
    ? "a job failed"
    : jobs.some((job) => job.is("asking")) && "a job needs your go-ahead";
  const news = alarm || `${counted(jobs.length, "job")} under way`;
  return (
    <span class={alarm ? "job-sign alarm" : "job-sign"} title={news}>
      <span class="unseen">: {news}</span>
    </span>
  );
}
