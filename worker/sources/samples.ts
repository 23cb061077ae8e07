import { StringList } from "../../lib/contract/lists.ts";
import type { SentSample } from "../../lib/contract/protocol.ts";
import type { SampleTable } from "../../lib/core/search/common/record-table.ts";
import { PackedBuilder } from "../../lib/memory/packed-builder.ts";

interface Entry {
  name: string;
  /** A name that was only derived from a file's gives way to the others. */
  isFixed: boolean;
  /** The number of records up to its last. */
  end: number;
}

/** Notes the samples of a collection while its parts are read. */
export class SampleList {
  readonly #sent: SentSample[];
  readonly #entries: Entry[] = [];
  /** The first of those sent that has parts still to come. */
  #next = 0;
  #isKept = false;

  constructor(sent: SentSample[]) {
    this.#sent = sent;
  }

  /** The part that is being read is an index, with `before` records ahead of it. Its samples stay unless one was given. */
  keep(table: SampleTable | undefined, before: number): void {
    if (!table?.ends.length || this.#sent[this.#next]?.isGiven) return;
    const { names, ends } = table;
    this.#isKept = true;
    for (const [at, name] of [...new StringList(names)].entries()) {
      this.#entries.push({ name, isFixed: true, end: before + ends[at] });
    }
  }

  /** This many parts have been read, which hold this many records. */
  reach(parts: number, records: number): void {
    for (; this.#sent[this.#next]?.end <= parts; this.#next++) {
      const { name, isGiven } = this.#sent[this.#next];
      if (!this.#isKept) this.#entries.push({ name, isFixed: isGiven, end: records });
      this.#isKept = false;
    }
  }

  /** Two files of one name, such as two assemblies' contigs.fa, become "contigs" and "contigs-2". */
  finish(): SampleTable {
    const entries = this.#entries;
    const taken = new Set(entries.filter(({ isFixed }) => isFixed).map(({ name }) => name));
    const lastNumbers = new Map<string, number>();
    const names = new PackedBuilder();
    for (const { name, isFixed } of entries) {
      let own = name;
      for (let number = lastNumbers.get(name) ?? 1; !isFixed && taken.has(own); ) {
        own = `${name}-${++number}`;
        lastNumbers.set(name, number);
      }
      taken.add(own);
      names.add(own);
    }
    return { names: names.take(), ends: Uint32Array.from(entries, ({ end }) => end) };
  }
}
