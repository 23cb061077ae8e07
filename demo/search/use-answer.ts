import { useSignal } from "@preact/signals";
import { useEffect, useMemo, useRef } from "preact/hooks";
import { explain } from "../text/problems.ts";
import type { Hit, Hits, Searchable } from "./searchable.ts";

export const PAGE_SIZE = 10;

/** The count is always exact, but only `limit` hits are located. A page of them starts at `first`. */
export interface Question {
  query: string;
  limit: number;
  first: number;
}

export interface Found extends Question {
  count: number;
  listed: number;
  page: Hit[];
}

export type Answer = Found | { problem: string };

/**
 * The latest answer that has come, which lags the question for a moment. One search runs at a time, and
 * one that was overtaken while it waited is dropped, so fast typing builds no backlog.
 */
export function useAnswer(searchable: Searchable, { query, limit, first }: Question): Answer | undefined {
  const answer = useSignal<Answer | undefined>(undefined);
  const turn = useRef(Promise.resolve());

  // Located at the first need, and kept while the pages are turned.
  const locate = useMemo(() => {
    const pattern = new TextEncoder().encode(query);
    let located: Promise<[number, Hits]> | undefined;
    return () =>
      (located ??= Promise.all([searchable.index.count(pattern), searchable.find(pattern, limit)]));
  }, [searchable, query, limit]);

  useEffect(() => {
    let wanted = true;
    const search = async (): Promise<Answer | undefined> => {
      if (query === "") return undefined;
      const [count, hits] = await locate();
      const start = first < hits.length ? first : 0;
      const length = Math.min(PAGE_SIZE, hits.length - start);
      const page = await Promise.all(Array.from({ length }, (_, at) => hits.read(start + at)));
      return { query, limit, first: start, count, listed: hits.length, page };
    };
    turn.current = turn.current.then(async () => {
      if (!wanted) return;
      const found = await search().catch((error) => ({ problem: explain(error) }));
      if (wanted) answer.value = found;
    });
    return () => {
      wanted = false;
    };
  }, [locate, query, limit, first, answer]);

  return answer.value;
}
