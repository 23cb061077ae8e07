import type { SequenceIndex } from "bbwt";
import { formatCount } from "../text/format.ts";
import { Card, Name } from "../ui/layout.tsx";
import { usePages } from "../ui/pager.tsx";
import { FastaButton } from "./exports.tsx";
import { hasSamples, recordName } from "./records.ts";

const PAGE_SIZE = 8;

/** What an index holds. */
export function RecordList({ index }: { index: SequenceIndex }) {
  const { shown, pager } = usePages(
    { item: "record", label: "Records", pageSize: PAGE_SIZE, total: index.lengths.length },
    index,
  );
  return (
    <Card title="Records" aside={pager}>
      <table class="records indexed">
        <thead>
          <tr>
            <th class="wide">Record</th>
            <th class="number">Letters</th>
            <th class="number">FASTA</th>
          </tr>
        </thead>
        <tbody>
          {shown.map((record) => (
            <tr key={record}>
              <td>
                {hasSamples(index) && (
                  <span class="faint">
                    <Name>{index.sampleOf(record)}</Name>:{" "}
                  </span>
                )}
                <Name>{recordName(index, record)}</Name>
              </td>
              <td class="number">{formatCount(index.lengths[record])}</td>
              <td class="number">
                <FastaButton index={index} what={record} />
              </td>
            </tr>
          ))}
        </tbody>
      </table>
    </Card>
  );
}
