import type { SampleName } from "../samples/labels.ts";
import { isIndex } from "../shelf/formats.ts";
import { storedFiles } from "../shelf/shelf.ts";
import { Segments } from "../ui/choices.tsx";
import { Intro } from "../ui/layout.tsx";
import { Picker } from "../ui/picker.tsx";
import { Reopen } from "../ui/reopen.tsx";
import { Examples } from "./examples.tsx";
import { Exports } from "./exports.tsx";
import { Finder } from "./finder.tsx";
import { IndexPanel } from "./index-panel.tsx";
import { RecordList } from "./record-list.tsx";
import {
  addToIndex,
  changeReading,
  jobs,
  opened,
  openIndex,
  type Reading,
  reading,
  searchIn,
} from "./work.ts";

const SEQUENCES = {
  what: "FASTA or FASTQ",
  samples: ["strains.fasta", "reads.fastq.gz"] satisfies SampleName[],
};

const READINGS: Record<Reading, { label: string; what: string; hint: string; samples: SampleName[] }> = {
  text: {
    label: "Any file",
    what: "a file",
    hint: "Text, any other bytes, genomes, or a downloaded index.",
    samples: ["voyage.txt", "server.log"],
  },
  linear: { label: "Sequences", hint: "Gzipped or not. Each file is a sample.", ...SEQUENCES },
  circular: {
    label: "Circular sequences",
    hint: "For plasmids: a hit may cross the origin.",
    ...SEQUENCES,
  },
};

export function SearchView() {
  const current = opened.value;
  const { what, hint, samples } = READINGS[reading.value];
  return (
    <>
      <Intro title="Search as you type">
        An index built on the transform counts any phrase at once, however large the file. Save it, and it is
        ready on your next visit.
      </Intro>
      <div class="stack">
        <section class="card" aria-label="Choose what to search" tabIndex={-1}>
          <Segments
            legend="How to read the file"
            options={READINGS}
            value={reading.value}
            onChange={changeReading}
          />
          <Picker
            what={what}
            hint={hint}
            samples={samples}
            multiple
            offerStored
            compact={jobs.value.length > 0 || current !== undefined}
            atStake={current && "the index"}
            onPick={searchIn}
            onAdd={current?.searchable.kind === "sequences" ? addToIndex : undefined}
          />
          <Examples />
          <Reopen files={storedFiles.value.filter(({ kind }) => isIndex(kind))} onOpen={openIndex} />
          <IndexPanel />
        </section>
        {current && <Finder id={current.job.id} searchable={current.searchable} />}
        {current?.searchable.kind === "sequences" && <RecordList index={current.searchable.index} />}
        <Exports />
      </div>
    </>
  );
}
