import { useSignal } from "@preact/signals";
import { formatCount } from "../text/format.ts";
import { IconButton } from "./icon.tsx";
import { keptFor } from "./kept.ts";

/** With more pages than this, there is a field to jump by. */
const FEW_PAGES = 5;

interface PagerProps {
  /** What is listed, such as "record". */
  item: string;
  /** The first item shown, from 0. */
  first: number;
  pageSize: number;
  total: number;
  onChange: (first: number) => void;
  /** Says what it turns, where another pager is near. */
  label?: string;
}

export function Pager({ item, first, pageSize, total, onChange, label }: PagerProps) {
  if (total <= pageSize) return null;
  const end = Math.min(total, first + pageSize);
  const goTo = (index: number): void => onChange(Math.min(Math.max(0, Math.floor(index) || 0), total - 1));
  const page = label ? `page of ${label.toLowerCase()}` : "page";
  return (
    <div class="pager" data-repeats>
      {total > FEW_PAGES * pageSize && (
        <input
          type="number"
          min={1}
          max={total}
          aria-label={`Go to ${item}`}
          placeholder="Go to"
          onInput={(event) => goTo(event.currentTarget.valueAsNumber - 1)}
        />
      )}
      <span class="hint" role="status">
        {label && `${label} `}
        {formatCount(first + 1)}–{formatCount(end)} of {formatCount(total)}
      </span>
      <IconButton
        icon="left"
        label={`Previous ${page}`}
        inactive={first === 0}
        onClick={() => goTo(first - pageSize)}
      />
      <IconButton icon="right" label={`Next ${page}`} inactive={end === total} onClick={() => goTo(end)} />
    </div>
  );
}

const firstShownOf = keptFor(0);

/** The numbers of the items on the page that is shown, and its control. With an `owner`, the page is kept for that. */
export function usePages(props: Omit<PagerProps, "first" | "onChange">, owner?: object) {
  const own = useSignal(0);
  const wanted = owner ? firstShownOf(owner) : own;
  const first = wanted.value < props.total ? wanted.value : 0;
  const turnTo = (item: number): void => {
    wanted.value = item;
  };
  const shown = Array.from({ length: Math.min(props.pageSize, props.total - first) }, (_, at) => first + at);
  return { first, shown, pager: <Pager {...props} first={first} onChange={turnTo} /> };
}
