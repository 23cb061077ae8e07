import { formatCount } from "../text/format.ts";
import { keptFor } from "../ui/kept.ts";
import { Card, Name } from "../ui/layout.tsx";
import { Pager } from "../ui/pager.tsx";
import type { Collection } from "./work.ts";

const PAGE_SIZE = 12;

const firstShownOf = keptFor(0);

/** One page of what may be millions of records. */
export function Records({ collection: { names, lengths, rows } }: { collection: Collection }) {
  const first = firstShownOf(lengths);
  const total = lengths.length;
  const shown = Array.from({ length: Math.min(PAGE_SIZE, total - first.value) }, (_, at) => first.value + at);
  const goTo = (record: number): void => {
    first.value = record;
  };

  return (
    <Card
      title="Records"
      aside={<Pager item="record" first={first.value} pageSize={PAGE_SIZE} total={total} onChange={goTo} />}
    >
      <table class="records">
        <thead>
          <tr>
            <th class="number">No.</th>
            <th class="wide">Name</th>
            <th class="number">Letters</th>
            <th class="number">Row</th>
          </tr>
        </thead>
        <tbody>
          {shown.map((record) => (
            <tr key={record}>
              <td class="number faint">{formatCount(record + 1)}</td>
              <td>
                <Name>{names.at(record) || "(no name)"}</Name>
              </td>
              <td class="number">{formatCount(lengths[record])}</td>
              <td class="number">{lengths[record] > 0 ? formatCount(rows[record]) : "none"}</td>
            </tr>
          ))}
        </tbody>
      </table>
      <p class="hint">A record’s row is where it stands among the sorted rotations, from 0.</p>
    </Card>
  );
}
