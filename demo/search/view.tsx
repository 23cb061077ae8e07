import { JobPanel } from "../jobs/job-panel.tsx";
import type { SampleName } from "../samples/labels.ts";
import { isIndex, onDisk, storedFiles } from "../shelf/shelf.ts";
import { formatSize } from "../text/format.ts";
import { Intro, keepFocusNear, Name, Notice } from "../ui/layout.tsx";
import { Picker } from "../ui/picker.tsx";
import { Finder } from "./finder.tsx";
import { buildIndex, type Opened, opened, openSaved, type Reading, reading, saveIndex } from "./work.ts";

const SEQUENCES = {
  what: "FASTA or FASTQ",
  samples: ["strains.fasta", "reads.fastq.gz"] satisfies SampleName[],
};

const READINGS: Record<Reading, { label: string; what: string; hint: string; samples: SampleName[] }> = {
  text: {
    label: "Any file",
    what: "a file",
    hint: "Its bytes are searched exactly as they are.",
    samples: ["voyage.txt", "server.log"],
  },
  linear: { label: "Sequences", hint: "Gzipped or not. Hits are found across line breaks.", ...SEQUENCES },
  circular: {
    label: "Circular sequences",
    hint: "For plasmids: a hit may run from a record’s end to its start.",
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
        <section class="card" aria-label="Choose what to search">
          <ReadingChoice />
          <Picker
            what={what}
            hint={hint}
            samples={samples}
            multiple={reading.value !== "text"}
            offerStored
            compact={current !== undefined}
            onPick={buildIndex}
          />
          <SavedIndexes />
          {current && <IndexPanel current={current} />}
        </section>
        {current?.job.result && <Finder key={current.job.id} searchable={current.job.result} />}
      </div>
    </>
  );
}

function ReadingChoice() {
  return (
    <fieldset class="segments">
      <legend class="unseen">What to index next</legend>
      {Object.entries(READINGS).map(([value, { label }]) => (
        <label key={value}>
          <input
            type="radio"
            name="reading"
            checked={reading.value === value}
            onChange={() => {
              reading.value = value as Reading;
            }}
          />
          {label}
        </label>
      ))}
    </fieldset>
  );
}

function SavedIndexes() {
  const saved = storedFiles.value.filter(isIndex);
  if (saved.length === 0) return null;
  return (
    <div class="row">
      <span class="hint">Or reopen</span>
      {saved.map((file) => (
        <button key={file.name} type="button" class="chip" onClick={() => openSaved(file)}>
          <Name>{file.name}</Name> <span class="hint">{formatSize(file.size)}</span>
        </button>
      ))}
    </div>
  );
}

function IndexPanel({ current }: { current: Opened }) {
  const { job, isSaved, saving, likelySequences } = current;
  const readAsSequences = (event: Event): void => {
    keepFocusNear(event);
    reading.value = "linear";
    if (likelySequences) buildIndex(likelySequences);
  };
  const searchable = job.result;
  const canSave = onDisk.value && !isSaved && (!saving || (saving.isOver && !saving.result));
  return (
    <>
      <JobPanel key={job.id} job={job}>
        {likelySequences && (
          <Notice tone="warning">
            <p>This is read byte by byte, so gzip is not unpacked, and a line break splits a sequence.</p>
            <button type="button" onClick={readAsSequences}>
              Read it as sequences
            </button>
          </Notice>
        )}
        {searchable && canSave && (
          <div class="row">
            <button
              type="button"
              onClick={(event) => {
                keepFocusNear(event);
                saveIndex(current, searchable);
              }}
            >
              Save the index
            </button>
            <span class="hint">It stays on this device, among the stored files.</span>
          </div>
        )}
      </JobPanel>
      {saving && <JobPanel job={saving} />}
    </>
  );
}
