// The records of a sequence index, as the page knows them.

import { checkInteger, wrongType } from "../../contract/arguments.ts";
import { type Packed, StringList } from "../../contract/lists.ts";
import type { SequenceIndexFacts } from "../../contract/queries.ts";
import { allocate } from "../../memory/allocate.ts";
import { copyOf } from "../../memory/arrays.ts";
import type { RecordKey } from "./index-types.ts";
import { quoted } from "./letters.ts";

export class RecordLookup {
  readonly names: StringList;
  readonly samples: StringList;
  /** A copy: the caller may sort or transfer the array that it is given. */
  readonly lengths: Uint32Array;
  private readonly sampleOfRecord: Uint32Array;
  // Each is made when it is first needed.
  private byName: NameTable | undefined;
  private bySampleAndName: NameTable | undefined;
  private sampleByName: NameTable | undefined;

  constructor({ names, samples, lengths }: SequenceIndexFacts) {
    this.names = new StringList(names);
    this.samples = new StringList(samples.names);
    this.lengths = copyOf(lengths);
    this.sampleOfRecord = samples.ofRecord;
  }

  nameOf(record: number): string {
    return this.names.at(record) ?? "";
  }

  sampleOf(record: number): string {
    return this.samples.at(this.sampleOfRecord[record] ?? 0) ?? "";
  }

  /** The number of the one record that `key` means. */
  find(key: RecordKey): number {
    if (typeof key === "number") {
      if (this.lengths.length === 0)
        throw new RangeError("sequence must name a record, and this index has none.");
      checkInteger(key, "sequence", 0, this.lengths.length - 1);
      return key;
    }
    const { sample, name } = typeof key === "string" ? { sample: undefined, name: key } : (key ?? {});
    if (typeof name !== "string") throw wrongType("sequence", "a number, a name or { sample, name }", key);
    if (sample !== undefined && typeof sample !== "string")
      throw wrongType("sequence.sample", "a string", sample);
    const isAnywhere = sample === undefined || (sample === "" && this.samples.length === 0);
    const [record, other] = isAnywhere ? this.named(name) : this.namedIn(sample, name);
    const where = isAnywhere ? "" : ` of the sample ${quoted(sample)}`;
    if (record === undefined) throw new RangeError(`No record${where} is named ${quoted(name)}.`);
    if (other === undefined) return record;
    const [one, another] = [this.sampleOf(record), this.sampleOf(other)];
    const which =
      one === another
        ? `such as numbers ${record} and ${other}. Give the record's number`
        : `as in the samples ${quoted(one)} and ${quoted(another)}. Give its sample too`;
    throw new RangeError(`Several records${where} are named ${quoted(name)}, ${which}.`);
  }

  private named(name: string): number[] {
    this.byName ??= new NameTable(this.names);
    return this.byName.firstTwo(name);
  }

  private namedIn(sampleName: string, name: string): number[] {
    this.sampleByName ??= new NameTable(this.samples);
    const [sample] = this.sampleByName.firstTwo(sampleName);
    if (sample === undefined) throw new RangeError(`No sample is named ${quoted(sampleName)}.`);
    this.bySampleAndName ??= new NameTable(this.names, this.sampleOfRecord);
    return this.bySampleAndName.firstTwo(name, sample);
  }
}

/** A hash table of names, each in a group. A `Map` of millions of reads' names would fill the page's heap. */
class NameTable {
  /** Chains of items, ascending. Each link is 1 more than its item, and 0 ends a chain. */
  private readonly heads: Uint32Array;
  private readonly next: Uint32Array;

  constructor(
    private readonly names: StringList,
    private readonly groups?: Uint32Array,
  ) {
    this.heads = allocate(Uint32Array, names.length + 1);
    this.next = allocate(Uint32Array, names.length);
    for (let item = names.length - 1; item >= 0; item--) {
      const chain = this.chainOf(names.bytes, names.ends[item - 1] ?? 0, names.ends[item], groups?.[item]);
      this.next[item] = this.heads[chain];
      this.heads[chain] = item + 1;
    }
  }

  firstTwo(name: string, group = 0): number[] {
    const bytes = new TextEncoder().encode(name);
    const items: number[] = [];
    let link = this.heads[this.chainOf(bytes, 0, bytes.length, group)];
    for (; link > 0 && items.length < 2; link = this.next[link - 1]) {
      if ((this.groups?.[link - 1] ?? 0) === group && this.names.at(link - 1) === name) items.push(link - 1);
    }
    return items;
  }

  /** By FNV-1a. */
  private chainOf(bytes: Packed["bytes"], from: number, to: number, group = 0): number {
    let hash = Math.imul(group + 1, 0x811c9dc5);
    for (let at = from; at < to; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
    return (hash >>> 0) % this.heads.length;
  }
}
