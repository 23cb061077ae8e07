import type { SequenceIndex } from "bbwt";
import type { Watch } from "../jobs/job.ts";
import { JobPanel } from "../jobs/job-panel.tsx";
import { formatCount } from "../text/format.ts";
import { Icon, IconButton } from "../ui/icon.tsx";
import { fastaOf } from "./records.ts";
import type { Place } from "./searchable.ts";
import { exports, startExport } from "./work.ts";

/** The file is made in memory, at about 50 bytes a hit. */
const MAX_HITS = 5_000_000;

type Make = (watch: Watch) => Promise<Blob>;

export function ExportButton({ name, make, children }: { name: string; make: Make; children: string }) {
  return (
    <button type="button" onClick={() => startExport(name, make)}>
      <Icon name="download" /> {children}
    </button>
  );
}

/** Downloads all `count` hits, listed or not. */
export function BedDownload({
  name = "hits.bed",
  count,
  make,
}: {
  name?: string;
  count: number;
  make: Make;
}) {
  if (count === 0) return null;
  if (count > MAX_HITS)
    return <span class="hint">A BED download takes up to {formatCount(MAX_HITS)} hits.</span>;
  return (
    <ExportButton name={name} make={make}>
      Download as BED
    </ExportButton>
  );
}

/** For a record's number, or a place in one. */
export function FastaButton({ index, what }: { index: SequenceIndex; what: number | Place }) {
  const { name, make } = fastaOf(index, what);
  return <IconButton icon="download" label={`Download ${name}`} onClick={() => startExport(name, make)} />;
}

/** The downloads that are being made, or have failed. They stay in sight, wherever they were asked for. */
export function Exports() {
  const shown = exports.value.filter((job) => !job.isOver || job.is("failed"));
  if (shown.length === 0) return null;
  return (
    <div class="card exports">
      {shown.map((job) => (
        <JobPanel
          key={job.id}
          job={job}
          onDismiss={() => {
            exports.value = exports.value.filter((other) => other !== job);
          }}
        />
      ))}
    </div>
  );
}
