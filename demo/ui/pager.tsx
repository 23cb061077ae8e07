import { formatCount } from "../text/format.ts";
import { IconButton } from "./icon.tsx";

interface PagerProps {
  /** The first item shown, from 0. */
  first: number;
  pageSize: number;
  total: number;
  onChange: (first: number) => void;
}

export function Pager({ first, pageSize, total, onChange }: PagerProps) {
  if (total <= pageSize) return null;
  const end = Math.min(total, first + pageSize);
  return (
    <div class="pager">
      <span class="hint" role="status">
        {formatCount(first + 1)}–{formatCount(end)} of {formatCount(total)}
      </span>
      <IconButton
        icon="left"
        label="Previous page"
        inactive={first === 0}
        onClick={() => onChange(Math.max(0, first - pageSize))}
      />
      <IconButton icon="right" label="Next page" inactive={end === total} onClick={() => onChange(end)} />
    </div>
  );
}
