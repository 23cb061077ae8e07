// Simulated isolates of one bacterium, with questions to ask of them. No sequence here is a real one.

import { reverseComplement } from "bbwt";
import { fastaRecord, mutate, randomGenome } from "./dna.ts";
import { seededRandom } from "./random.ts";

export interface Outbreak {
  isolates: File[];
  /** One more, to add to their index. */
  late: File;
  questions: { markers: string; gene: string; pairs: string; guide: string };
}

/** Replaces the bases at some positions with others. */
function changed(letters: string, ...positions: number[]): string {
  return Array.from(letters, (base, at) =>
    positions.includes(at) ? "CGTA"["ACGT".indexOf(base)] : base,
  ).join("");
}

export function makeOutbreak(): Outbreak {
  const random = seededRandom();
  const dna = (length: number): string => randomGenome(random, length);
  const [core, toxin, resistance, hopper, guide] = [900, 700, 860, 400, 20].map(dna);
  const backbone = Array.from({ length: 7 }, () => dna(5000));
  const plasmid = dna(4000);
  const shortToxin = toxin.slice(0, 250) + toxin.slice(430);

  /** Each part of the backbone drifts, and is followed by one of the `genes`. */
  const isolate = (name: string, genes: string[], onPlasmid?: string): File => {
    const all = [core, `${guide}TGG`, ...genes];
    const chromosome = backbone.map((part, at) => mutate(random, part, 500) + (all[at] ?? "")).join("");
    const records = [
      fastaRecord("chromosome", chromosome),
      onPlasmid ? fastaRecord("plasmid", plasmid + onPlasmid) : "",
    ];
    return new File(records, `${name}.fasta`);
  };
  const [near, far] = [`${changed(guide, 2)}AGG`, reverseComplement(`${changed(guide, 0, 5, 11)}CGG`)];
  const pair = (name: string, gene: string, start: number, end: number): string =>
    `${name}\t${gene.slice(start, start + 20)}\t${reverseComplement(gene.slice(end - 20, end))}\n`;
  const markers = Object.entries({ core, toxin, resistance, hopper });

  return {
    isolates: [
      isolate("clinic-1", [toxin, hopper, near], resistance),
      isolate("clinic-2", [toxin, hopper, hopper, near], changed(resistance, 310, 640)),
      isolate("farm", [shortToxin, far, reverseComplement(resistance.slice(0, 520))]),
      isolate("river", [hopper, far]),
      // Its copy of the guide has no PAM.
      isolate("soil", [`${guide}TCA`]),
    ],
    late: isolate("market", [toxin, hopper, hopper, hopper], changed(resistance, 310)),
    questions: {
      markers: `Gene\tProbe\n${markers.map(([name, gene]) => `${name}\t${gene.slice(40, 64)}\n`).join("")}`,
      gene: fastaRecord("resistance", changed(resistance, 150)),
      pairs: `Gene\tF\tR\n${pair("toxin", toxin, 100, 600)}${pair("resistance", resistance, 200, 800)}${pair("core", core, 50, 350)}`,
      guide,
    },
  };
}
