import { leaving, Notice } from "../ui/layout.tsx";
import type { Answer } from "./use-answer.ts";

interface PendingProps {
  answer: Answer<unknown>;
  /** What is being done, such as "Counting". */
  work: string;
  onCancel?: () => void;
}

/** What stands in for an answer that is slow, was stopped or has failed. */
export function Pending({ answer, work, onCancel = answer.stop }: PendingProps) {
  const { problem, fraction, isStopped } = answer;
  if (problem) return <Notice tone="error">{problem}</Notice>;
  if (isStopped) {
    return (
      <p class="hint">
        {work} was cancelled.{" "}
        <button type="button" class="link" onClick={leaving(answer.again)}>
          Run again
        </button>
      </p>
    );
  }
  if (fraction === undefined) return null;
  return (
    <div class="pending">
      <span class="hint">{work}…</span>
      <progress aria-label={work} value={fraction} />
      <button type="button" aria-label={`Cancel ${work.toLowerCase()}`} onClick={leaving(onCancel)}>
        Cancel
      </button>
    </div>
  );
}
