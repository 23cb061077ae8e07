import type { SequenceIndex } from "bbwt";
import { JobPanel } from "../jobs/job-panel.tsx";
import { formatCount } from "../text/format.ts";
import { Icon } from "../ui/icon.tsx";
import { bedOf } from "./in-sequences.ts";
import type { NamedPattern } from "./patterns.ts";
import type { Settings } from "./searchable.ts";
import { exports, startExport } from "./work.ts";

/** The file is made in memory, at about 50 bytes a hit. */
const MAX_HITS = 5_000_000;

interface BedDownloadProps {
  index: SequenceIndex;
  patterns: NamedPattern[];
  settings: Settings;
  /** The hits of all the patterns. */
  count: number;
}

/** Downloads every hit, listed or not. */
export function BedDownload({ index, patterns, settings, count }: BedDownloadProps) {
  if (count > MAX_HITS)
    return <span class="hint">A BED download takes up to {formatCount(MAX_HITS)} hits.</span>;
  return (
    <button
      type="button"
      onClick={() => startExport("hits.bed", (watch) => bedOf(index, patterns, settings, watch))}
    >
      <Icon name="download" /> Download as BED
    </button>
  );
}

/** The downloads that are being made, or have failed. */
export function Exports() {
  const shown = exports.value.filter((job) => !job.isOver || job.is("failed"));
  return (
    <>
      {shown.map((job) => (
        <JobPanel key={job.id} job={job} />
      ))}
    </>
  );
}
