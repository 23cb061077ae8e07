// What an index is told of its records, beside their letters.

import type { Labels } from "../../lib/core/search/common/record-table.ts";
import type { SequenceIndex } from "../../lib/core/search/sequence-index.ts";
import type { Place } from "../../lib/formats/place.ts";
import type { ReadRecords } from "../sources/sequences.ts";

/** Whether the records are circular. If the caller did not say, an index that comes first does. */
export class Shape {
  circular: boolean;
  readonly #isGiven: boolean;

  constructor(circular: boolean | undefined) {
    this.circular = circular ?? false;
    this.#isGiven = circular !== undefined;
  }

  meet({ circular }: SequenceIndex, part: number, place: Place): void {
    if (this.#isGiven) return;
    if (part === 0) this.circular = circular;
    if (circular === this.circular) return;
    const [own, others] = circular ? ["circular", "linear"] : ["linear", "circular"];
    throw place.fileError(
      `its records are ${own}, and those before them are ${others}. Say which all are, with the option circular.`,
    );
  }
}

export function labelsOf(
  records: Pick<ReadRecords, "named" | "keepCase" | "samples">,
  names: Labels["names"],
): Labels {
  const { named, keepCase, samples } = records;
  return { names, upperCased: named && !keepCase, keepCase, samples };
}
