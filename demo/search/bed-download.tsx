import { useSignal } from "@preact/signals";
import type { SequenceIndex } from "bbwt";
import { Job } from "../jobs/job.ts";
import { JobPanel } from "../jobs/job-panel.tsx";
import { counted, formatCount } from "../text/format.ts";
import { download } from "../ui/download.ts";
import { Icon } from "../ui/icon.tsx";
import { bedOf } from "./in-sequences.ts";
import type { NamedPattern } from "./patterns.ts";
import type { Settings } from "./searchable.ts";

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
  const job = useSignal<Job<void> | undefined>(undefined);
  if (count > MAX_HITS)
    return <span class="hint">A BED download takes up to {formatCount(MAX_HITS)} hits.</span>;
  const start = (): void => {
    if (job.value?.isOver === false) return;
    job.value = new Job({
      action: "Export",
      subject: counted(count, "hit"),
      size: 0,
      inputs: [],
      atOnce: true,
      needs: () => [],
      run: async (watch) => download("hits.bed", await bedOf(index, patterns, settings, watch)),
    });
  };
  return (
    <>
      <button type="button" onClick={start}>
        <Icon name="download" /> Download as BED
      </button>
      {job.value && !["done", "cancelled"].includes(job.value.state.value.is) && <JobPanel job={job.value} />}
    </>
  );
}
