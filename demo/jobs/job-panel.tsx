import type { Progress } from "bbwt";
import type { ComponentChildren } from "preact";
import { formatDuration, formatSize } from "../text/format.ts";
import type { Remedy } from "../text/problems.ts";
import { FileButton } from "../ui/file-input.tsx";
import { IconButton } from "../ui/icon.tsx";
import { leaving, Name, Notice } from "../ui/layout.tsx";
import type { Job } from "./job.ts";

/** Before this much time, speed and time left would be wild guesses. */
const SETTLING_SECONDS = 0.3;

const STATUS = {
  waiting: "Waiting for its turn",
  asking: "Needs your go-ahead",
  running: "Running",
  failed: "Failed",
  cancelled: "Cancelled",
};

interface JobPanelProps {
  job: Job<unknown>;
  onDismiss?: () => void;
  children?: ComponentChildren;
}

/** A job from its warning, through its progress, to how it ended. */
export function JobPanel({ job, onDismiss, children }: JobPanelProps) {
  const state = job.state.value;
  const { action, subject, size, again } = job.plan;

  return (
    <section class={`job ${state.is}`} aria-label={`${action} ${subject}`} tabIndex={-1}>
      <div class="job-head">
        <p class="job-title">
          <strong>{action}</strong> <Name>{subject}</Name>
        </p>
        <span class="hint job-status" role="status">
          {state.is === "done" ? `Done in ${formatDuration(state.seconds)}` : STATUS[state.is]}
        </span>
        {!job.isOver && (
          <button type="button" onClick={leaving(() => job.cancel())}>
            Cancel
          </button>
        )}
        {state.is === "cancelled" && again && (
          <button type="button" onClick={leaving(again, ".card")}>
            Run again
          </button>
        )}
        {job.isOver && onDismiss && <IconButton icon="close" label="Dismiss" onClick={onDismiss} repeats />}
      </div>
      {state.is === "running" && <Meter size={size} progress={state.progress} seconds={state.seconds} />}
      {job.isSlower.value && !job.isOver && (
        <p class="hint">
          To stay within this device’s memory, it works on a part at a time, which is slower.
        </p>
      )}
      {state.is === "failed" && (
        <Notice tone="error">
          <p>{state.problem}</p>
          {state.remedy && <RemedyButton remedy={state.remedy} />}
        </Notice>
      )}
      {state.is === "asking" && (
        <Notice tone="warning">
          <p>{state.warning}</p>
          <button type="button" onClick={leaving(state.proceed)}>
            Run anyway
          </button>
        </Notice>
      )}
      {children}
    </section>
  );
}

export function RemedyButton({ remedy }: { remedy: Remedy }) {
  if ("pick" in remedy) return <FileButton onPick={([file]) => remedy.pick(file)}>{remedy.label}</FileButton>;
  return (
    <button type="button" onClick={leaving(remedy.act, ".card")}>
      {remedy.label}
    </button>
  );
}

function Meter({ size, progress, seconds }: { size: number; progress: Progress; seconds: number }) {
  const { fraction, phase } = progress;
  const rate = fraction / seconds;
  return (
    <div class="meter">
      <progress aria-label="Progress" value={fraction} />
      <p class="hint">
        <span class="phase">
          {phase} · {Math.floor(100 * fraction)}%
        </span>
        {seconds > SETTLING_SECONDS && fraction > 0 && (
          <span>
            {size > 0 && `${formatSize(size * rate)}/s · `}about{" "}
            {formatDuration(Math.ceil((1 - fraction) / rate)).replace(".0", "")} left
          </span>
        )}
      </p>
    </div>
  );
}
