import { naiveEbwt } from "../../support/naive.ts";
import { shapes } from "../../support/random.ts";

function periodOf(record) {
  const divides = (period) =>
    record.length % period === 0 && record.every((byte, at) => byte === record[at % period]);
  return Array.from(record, (_, at) => at + 1).find(divides) ?? 0;
}

/** The runs by the definition, and the position of each row's letter. */
export function naiveRuns(records) {
  const { bytes, rows, order } = naiveEbwt(records);
  const periods = records.map(periodOf);
  const places = records.flatMap((record, number) => Array.from(record, (_, offset) => ({ number, offset })));
  const runs = [];
  const positions = order.map((start, row) => {
    const { number, offset } = places[start];
    const isOwn = offset % periods[number] === 0;
    const position = start - 1 + (isOwn ? periods[number] : 0);
    const record = isOwn ? number : -1;
    const run = runs.at(-1);
    if (run?.[0] === bytes[row] && run[4] === record)
      runs[runs.length - 1] = [run[0], run[1] + 1, run[2], position, record];
    else runs.push([bytes[row], 1, position, position, record]);
    return position;
  });
  return { runs, rows, periods, positions };
}

/** Variants of one genome, with runs of N and tandem repeats of many lengths, also at their ends. */
export function genomes(count, random) {
  const genome = [...shapes["four letters"](20 + random(200), random)];
  const units = [[78], [78], [65], [65, 67], genome.slice(0, 5), genome.slice(3, 20)];
  return Array.from({ length: count }, () => {
    const record = [...genome];
    for (let edits = random(4); edits > 0; edits--) {
      const unit = units[random(units.length)];
      const at = [0, record.length, 10, random(record.length)][random(4)];
      record.splice(at, random(2), ...Array.from({ length: random(60) }, (_, i) => unit[i % unit.length]));
    }
    return record;
  });
}
