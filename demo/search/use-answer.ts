import { useSignal } from "@preact/signals";
import { useEffect, useRef, useState } from "preact/hooks";
import type { Watch } from "../jobs/job.ts";
import { explain } from "../text/problems.ts";

/** How long the answer to the last question stays up, so that typing does not make the page flicker. */
const LINGER_MS = 200;

type Question<T> = (watch: Watch) => Promise<T>;

interface State<T> {
  value?: T;
  problem?: string;
  /** How far the work is, once it has proved slow. */
  fraction?: number;
  isStopped?: boolean;
}

export interface Answer<T> extends State<T> {
  /** Whether it is still the answer to an earlier question. */
  isStale: boolean;
  stop: () => void;
  /** Asks once more, after a stop. */
  again: () => void;
}

/** Asks `question` whenever it is another function, and aborts the one before. So typing builds no backlog. */
export function useAnswer<T>(question: Question<T>): Answer<T> {
  const state = useSignal<State<T> & { question?: Question<T> }>({});
  const stop = useRef(() => {});
  const [tries, setTries] = useState(0);

  useEffect(() => {
    const stopper = new AbortController();
    const enter = (next: State<T>): void => {
      if (!stopper.signal.aborted) state.value = { ...next, question };
    };
    const lingering = setTimeout(() => enter({ fraction: 0 }), LINGER_MS);
    const end = (last: State<T>): void => {
      clearTimeout(lingering);
      enter(last);
      stopper.abort();
    };
    const onProgress: Watch["onProgress"] = ({ fraction }) => {
      if (state.value.fraction !== undefined) enter({ fraction });
    };
    stop.current = () => end({ isStopped: true });
    question({ signal: stopper.signal, onProgress }).then(
      (value) => end({ value }),
      (error) => end({ problem: explain(error) }),
    );
    return () => stopper.abort();
  }, [question, state, tries]);

  const again = (): void => {
    state.value = { fraction: 0, question };
    setTries(tries + 1);
  };
  return { ...state.value, isStale: state.value.question !== question, stop: () => stop.current(), again };
}
