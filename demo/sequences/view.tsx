import { JobPanel } from "../jobs/job-panel.tsx";
import { Pictures } from "../see/pictures.tsx";
import { storedFiles } from "../shelf/shelf.ts";
import { countedRoughly, formatCount } from "../text/format.ts";
import { Checkbox } from "../ui/choices.tsx";
import { Card, type Figure, Figures, Intro, Name } from "../ui/layout.tsx";
import { Picker } from "../ui/picker.tsx";
import { Reopen } from "../ui/reopen.tsx";
import { Actions } from "./actions.tsx";
import { Records } from "./records.tsx";
import {
  addFiles,
  type Collection,
  changeOptions,
  collection,
  isReading,
  jobs,
  options,
  readCollection,
} from "./work.ts";

export function SequencesView() {
  const hasKeptRecords = collection.value?.inputs.some((input) => "kind" in input && input.kind === "ebwt");
  return (
    <>
      <Intro title="One transform for many sequences">
        The extended BWT sorts the rotations of all reads or genomes together. It needs no separators, and
        their order makes no difference.
      </Intro>
      <div class="stack">
        <section class="card" aria-label="Choose sequences" tabIndex={-1}>
          <Picker
            what="FASTA or FASTQ"
            hint="Gzipped or not. Several files make one collection."
            samples={["strains.fasta", "reads.fastq.gz"]}
            multiple
            offerStored
            compact={jobs.value.length > 0}
            onPick={readCollection}
            atStake={collection.value && "the collection"}
            onAdd={addFiles}
          >
            <div class="options">
              <Checkbox
                label="Keep lower-case letters as they are"
                checked={options.value.keepCase === true}
                onChange={(keepCase) => changeOptions({ keepCase })}
              />
              <Checkbox
                label="Name records by their whole header"
                checked={options.value.names === "header"}
                onChange={(whole) => changeOptions({ names: whole ? "header" : "word" })}
              />
              {hasKeptRecords && <p class="hint">These apply to new files. Kept records stay as they are.</p>}
            </div>
          </Picker>
          <Reopen
            files={storedFiles.value.filter(({ kind }) => kind === "ebwt")}
            onOpen={(file) => readCollection([file])}
          />
          <Jobs areReading />
        </section>
        {collection.value && <Results collection={collection.value} />}
      </div>
    </>
  );
}

/** Those that read a collection stand by the picker, and the others by the collection. */
function Jobs({ areReading }: { areReading: boolean }) {
  const shown = jobs.value.filter((job) => isReading(job) === areReading);
  return (
    <>
      {shown.map((job) => (
        <JobPanel key={job.id} job={job} />
      ))}
    </>
  );
}

function Results({ collection }: { collection: Collection }) {
  const { picture, lengths } = collection;
  return (
    <>
      <Card
        title="Collection"
        aside={
          <span class="hint">
            <Name>{collection.stem}</Name>
          </span>
        }
      >
        <Figures figures={figuresOf(collection)} />
        <Actions collection={collection} />
        <Jobs areReading={false} />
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
      note:
        lengths.length === 0
          ? undefined
          : `${shortest === longest ? "" : `${formatCount(shortest)} to `}${formatCount(longest)} a record`,
    },
    {
      label: "Runs",
      value: formatCount(runs),
      note: runs > 0 ? `${countedRoughly(ebwt.size / runs, "letter")} a run` : undefined,
    },
  ];
}
