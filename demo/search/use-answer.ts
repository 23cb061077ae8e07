import { useSignal } from "@preact/signals";
import { useEffect, useRef } from "preact/hooks";
import { explain } from "../text/problems.ts";
import type { Hit, Searchable } from "./searchable.ts";

export const PAGE_SIZE = 10;
/** The count is always exact, but only so many hits are located. */
export const MAX_LISTED = 1000;

export type Answer = { query: string; first: number } & (
  | { count: number; hits: Hit[] }
  | { problem: string }
);

/**
 * The latest answer that has come, which lags the query for a moment. One search runs at a time, and
 * one that was overtaken while it waited is dropped, so fast typing builds no backlog.
 */
export function useAnswer(searchable: Searchable, query: string, first: number): Answer | undefined {
  const answer = useSignal<Answer | undefined>(undefined);
  const turn = useRef(Promise.resolve());

  useEffect(() => {
    let wanted = true;
    turn.current = turn.current.then(async () => {
      if (!wanted) return;
      const found = query === "" ? undefined : await search(searchable, query, first);
      if (wanted) answer.value = found;
    });
    return () => {
      wanted = false;
    };
  }, [searchable, query, first, answer]);

  return answer.value;
}

async function search({ index, find }: Searchable, query: string, first: number): Promise<Answer> {
  try {
    const pattern = new TextEncoder().encode(query);
    const [count, located] = await Promise.all([index.count(pattern), find(pattern, MAX_LISTED)]);
    const length = Math.min(PAGE_SIZE, located.length - first);
    const hits = await Promise.all(Array.from({ length }, (_, at) => located.read(first + at)));
    return { query, first, count, hits };
  } catch (error) {
    return { query, first, problem: explain(error) };
  }
}
