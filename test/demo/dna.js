import { seeded } from "../support/random.ts";

const CODES = { R: "AG", Y: "CT", N: "ACGT" };

/** Gives a function that draws so many bases. */
export function randomDna(seed) {
  const random = seeded(seed);
  return (length) => Array.from({ length }, () => "ACGT"[random(4)]).join("");
}

export function otherStrand(letters) {
  return Array.from(letters, (letter) => "TGCAYRN"["ACGTRYN".indexOf(letter)])
    .reverse()
    .join("");
}

/** With another base at each of these positions. */
export function mutated(letters, ...positions) {
  return Array.from(letters, (base, at) => (positions.includes(at) ? otherStrand(base) : base)).join("");
}

/** The lines of BED that a plain scan of both strands gives. */
export function scanToBed(records, name, pattern, allowed) {
  return Object.entries(records).flatMap(([record, letters]) =>
    Array.from({ length: letters.length - pattern.length + 1 }, (_, start) =>
      Object.entries({ "+": pattern, "-": otherStrand(pattern) }).flatMap(([strand, codes]) => {
        const wrong = [...codes].filter(
          (code, at) => !(CODES[code] ?? code).includes(letters[start + at]),
        ).length;
        return wrong > allowed
          ? []
          : `${[record, start, start + codes.length, name, wrong, strand].join("\t")}\n`;
      }),
    ).flat(),
  );
}
