import type { SequenceIndex } from "bbwt";
import { formatCount } from "../text/format.ts";
import { keptFor } from "../ui/kept.ts";
import { Card, Name } from "../ui/layout.tsx";
import { Pager } from "../ui/pager.tsx";
import { FastaButton } from "./exports.tsx";
import { hasSamples, recordName } from "./records.ts";

const PAGE_SIZE = 8;

const firstShownOf = keptFor(0);

/** What an index holds. */
export function RecordList({ index }: { index: SequenceIndex }) {
  const first = firstShownOf(index);
  const total = index.lengths.length;
  const shown = Array.from({ length: Math.min(PAGE_SIZE, total - first.value) }, (_, at) => first.value + at);
  const goTo = (record: number): void => {
    first.value = record;
  };
  return (
    <Card
      title="Records"
      aside={
        <Pager
          item="record"
          first={first.value}
          pageSize={PAGE_SIZE}
          total={total}
          onChange={goTo}
          label="Records"
        />
      }
    >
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
