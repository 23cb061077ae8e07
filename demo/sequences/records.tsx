import { formatCount } from "../text/format.ts";
import { Card, Name } from "../ui/layout.tsx";
import { usePages } from "../ui/pager.tsx";
import type { Collection } from "./work.ts";

const PAGE_SIZE = 12;

/** One page of what may be millions of records. */
export function Records({ collection: { names, lengths, rows } }: { collection: Collection }) {
  const { shown, pager } = usePages({ item: "record", pageSize: PAGE_SIZE, total: lengths.length }, lengths);
  return (
    <Card title="Records" aside={pager}>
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
