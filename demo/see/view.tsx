import type { Stats } from "bbwt";
import { JobPanel } from "../jobs/job-panel.tsx";
import { blobOf, type Input } from "../shelf/shelf.ts";
import { countedRoughly, formatCount, formatSize } from "../text/format.ts";
import { useAttempt } from "../ui/attempt.ts";
import { Card, type Figure, Figures, Intro, Notice } from "../ui/layout.tsx";
import { Picker } from "../ui/picker.tsx";
import { FactorPlot } from "./factor-plot.tsx";
import { Pictures } from "./pictures.tsx";
import { look, sight } from "./work.ts";

/** The start of a large file, which takes seconds where the whole takes minutes. */
const PREFIX_BYTES = 10_000_000;

export function SeeView() {
  const current = sight.value;
  const { before, after, profile, stats } = current?.findings.value ?? {};
  return (
    <>
      <Intro title="See the runs appear">
        Bytes that come before the same text end up side by side. The more a file repeats itself, the longer
        its runs.
      </Intro>
      <div class="stack">
        <section class="card" aria-label="Choose a file" tabIndex={-1}>
          <Picker
            what="a file"
            hint="Text, logs and DNA show it best."
            samples={["voyage.txt", "server.log", "strains.fasta", "fibonacci.txt", "noise.bin"]}
            offerStored
            compact={current !== undefined}
            onPick={([input]) => look(input)}
          />
          {current && (
            <JobPanel job={current.job}>
              {!stats && current.input.size > 2 * PREFIX_BYTES && <PrefixOffer input={current.input} />}
            </JobPanel>
          )}
        </section>
        {before && (
          <Card title="Bytes">
            <Pictures
              first={before}
              panes={[
                { title: "Before", sample: before },
                { title: "After the BBWT", sample: after },
              ]}
            />
          </Card>
        )}
        {profile && (
          <div class="columns">
            <Card title="Lyndon factors">
              <FactorPlot profile={profile} />
            </Card>
            {stats && (
              <Card title="Statistics">
                <Figures figures={figuresOf(stats)} />
              </Card>
            )}
          </div>
        )}
      </div>
    </>
  );
}

function PrefixOffer({ input }: { input: Input }) {
  const { problem, attempt } = useAttempt();
  const part = `first ${formatSize(PREFIX_BYTES)}`;
  const lookAtPrefix = async (): Promise<void> =>
    look(new File([(await blobOf(input)).slice(0, PREFIX_BYTES)], `${input.name} (${part})`));
  return (
    <div>
      <button type="button" class="link" onClick={() => attempt(lookAtPrefix)}>
        Look at only the {part}
      </button>
      {problem.value && <Notice tone="error">{problem.value}</Notice>}
    </div>
  );
}

function figuresOf({ length, alphabetSize, factors, distinctFactors, bbwtRuns, bwtRuns }: Stats): Figure[] {
  const runs = (label: string, count: number, remark = ""): Figure => ({
    label,
    value: formatCount(count),
    note: count > 0 ? `${countedRoughly(length / count, "byte")} a run${remark}` : undefined,
  });
  return [
    { label: "Bytes", value: formatCount(length) },
    { label: "Byte values used", value: formatCount(alphabetSize) },
    { label: "Factors", value: formatCount(factors) },
    { label: "Distinct factors", value: formatCount(distinctFactors) },
    runs("Runs in the BBWT", bbwtRuns),
    runs("Runs in the BWT", bwtRuns, ". Its $ is not counted."),
  ];
}
