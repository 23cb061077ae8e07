import { type Signal, useSignal } from "@preact/signals";
import { explain } from "../text/problems.ts";

type Attempt = (action: () => unknown) => Promise<void>;

/** For short actions: `attempt` runs one, and `problem` then holds why it failed, if it did. */
export function useAttempt(): { problem: Signal<string>; attempt: Attempt } {
  const problem = useSignal("");
  const attempt: Attempt = async (action) => {
    problem.value = "";
    try {
      await action();
    } catch (error) {
      problem.value = explain(error);
    }
  };
  return { problem, attempt };
}
