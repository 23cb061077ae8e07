import { JobPanel } from "../jobs/job-panel.tsx";
import { Pictures } from "../see/pictures.tsx";
import { formatCount, formatRough, formatSize } from "../text/format.ts";
import { download } from "../ui/download.ts";
import { Icon } from "../ui/icon.tsx";
import { Card, type Figure, Figures, Intro } from "../ui/layout.tsx";
import { Picker } from "../ui/picker.tsx";
import { Records } from "./records.tsx";
import { type Collection, collection, keepCase, readCollection } from "./work.ts";

export function SequencesView() {
  const current = collection.value;
  const changeCase = (keep: boolean): void => {
    keepCase.value = keep;
    if (current) readCollection(current.inputs);
  };
  return (
    <>
      <Intro title="One transform for many sequences">
        The extended BWT sorts the rotations of all reads or genomes together. It needs no separators, and
        their order makes no difference.
      </Intro>
      <div class="stack">
        <section class="card" aria-label="Choose sequences">
          <Picker
            what="FASTA or FASTQ"
            hint="Gzipped or not. Several files make one collection."
            samples={["strains.fasta", "reads.fastq.gz"]}
            multiple
            offerStored
            compact={current !== undefined}
            onPick={readCollection}
          >
            <label class="choice">
              <input
                type="checkbox"
                checked={keepCase.value}
                onChange={(event) => changeCase(event.currentTarget.checked)}
              />
              Keep lower-case letters as they are
            </label>
          </Picker>
          {current && <JobPanel job={current.job} />}
        </section>
        {current?.job.result && <Results key={current.job.id} collection={current.job.result} />}
      </div>
    </>
  );
}

function Results({ collection }: { collection: Collection }) {
  const { stem, ebwt, ei, picture, lengths } = collection;
  return (
    <>
      <Card title="Collection">
        <Figures figures={figuresOf(collection)} />
        <div class="row">
          <button type="button" class="primary" onClick={() => download(`${stem}.ebwt`, ebwt)}>
            <Icon name="download" /> Download the eBWT
          </button>
          <button type="button" onClick={() => download(`${stem}.ei`, ei)}>
            <Icon name="download" /> Download the rows
          </button>
          <span class="hint">
            The .ebwt ({formatSize(ebwt.size)}) and .ei ({formatSize(ei.size)}) files, as the tool cais writes
            them.
          </span>
        </div>
      </Card>
      {lengths.length > 0 && (
        <div class="columns even">
          <Records collection={collection} />
          <Card title="Runs">
            <Pictures first={picture} panes={[{ title: "The eBWT", sample: picture }]} />
          </Card>
        </div>
      )}
    </>
  );
}

function figuresOf({ lengths, ebwt, runs, shortest, longest }: Collection): Figure[] {
  return [
    { label: "Records", value: formatCount(lengths.length) },
    {
      label: "Letters",
      value: formatCount(ebwt.size),
      note: `${shortest === longest ? "" : `${formatCount(shortest)} to `}${formatCount(longest)} a record`,
    },
    {
      label: "Runs",
      value: formatCount(runs),
      note: runs > 0 ? `${formatRough(ebwt.size / runs)} letters a run` : undefined,
    },
  ];
}
