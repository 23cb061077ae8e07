import { checkChoice, checkList, checkOptional, classOf } from "../../contract/arguments.ts";
import { readFailure } from "../../contract/failures.ts";
import { checkLength } from "../../contract/limits.ts";
import type { SentSample, SentSequences } from "../../contract/protocol.ts";
import type { Bytes, SequenceOptions } from "../../contract/types.ts";
import { refuseWholeFile } from "../../formats/signatures.ts";
import { PackedBuilder } from "../../memory/packed-builder.ts";
import { isOpenIndex, isSample, sampleOf } from "./samples.ts";
import { SOURCE_TYPES, type SourceSender, typeOfSource, viewOf } from "./sources.ts";

/** Literal sequences travel packed, since cloning millions one by one would crash the tab. Memory is checked between parts. */
const PART = { bytes: 1 << 24, count: 1 << 18 };

/** Checks the `sequences` argument and makes it ready for the worker. */
export function sendSequences(
  send: SourceSender,
  sequences: unknown,
  options: SequenceOptions | undefined,
): SentSequences {
  const { keepCase, names = "word", raw } = options ?? {};
  checkOptional(keepCase, "boolean", "options.keepCase");
  checkOptional(raw, "boolean", "options.raw");
  checkChoice(names, "options.names", "word", "header");

  const parts: SentSequences["parts"] = [];
  const literals = new PackedBuilder();
  let packedBytes = 0;
  /** Closes the part of literal sequences, and returns the parts so far. */
  const flush = (): SentSequences["parts"] => {
    packedBytes += literals.bytes.length;
    if (literals.count > 0) parts.push({ type: "sequences", ...literals.take() });
    return parts;
  };
  const addLiteral = (item: string | Uint8Array): void => {
    checkLength(packedBytes + literals.bytes.length + item.length);
    if (literals.bytes.length + item.length > PART.bytes || literals.count === PART.count) flush();
    literals.add(item);
  };
  const addWhole = (source: unknown, name: string): void => {
    if (!isOpenIndex(source)) flush().push(send.file(source, name));
    else {
      // It is asked for now, so that it is the index as the caller passed it. If the call fails first, nobody waits.
      const file = source.toBlob();
      file.catch(() => {});
      flush().push(send.later(() => file));
    }
  };

  /** With `meet`, which hears of each item before it is added, the items of an iterable may be samples. */
  const add = (
    source: unknown,
    name: string,
    meet?: (item: unknown, index: number, isLiteral: boolean) => void,
  ): void => {
    if (isOpenIndex(source) || typeOfSource(source)) {
      addWhole(source, name);
      return;
    }
    checkList(source, name, `an iterable, ${SOURCE_TYPES}`);
    let index = 0;
    const nameOfItem = (): string => `${name}[${index}]`;
    forEach(source, (item) => {
      const isLiteral =
        typeof item === "string" || item instanceof Uint8Array || classOf(item) === "Uint8Array";
      meet?.(item, index, isLiteral);
      if (isLiteral && !raw) refuseWholeFile(item as string | Uint8Array, nameOfItem);
      if (typeof item === "string" || (item instanceof Uint8Array && item.length > 0)) addLiteral(item);
      else if (isLiteral) addLiteral(viewOf(item as Bytes, nameOfItem()));
      else if (meet && isSample(item)) add(item.source, `${nameOfItem()}.source`);
      else addWhole(item, nameOfItem());
      index++;
    });
  };

  const samples: SentSample[] = [];
  const endSample = (): void => {
    if (samples.length > 0) samples[samples.length - 1].end = flush().length;
  };
  let followsLiteral = false;
  add(sequences, "sequences", (item, index, isLiteral) => {
    if (isLiteral && followsLiteral) return;
    followsLiteral = isLiteral;
    endSample();
    samples.push({ ...sampleOf(item, index), end: 0 });
  });
  endSample();
  const areAllLiteral = followsLiteral && samples.length === 1;
  return {
    parts: flush(),
    samples: areAllLiteral ? [] : samples,
    keepCase,
    circular: true,
    wholeHeaders: names === "header",
  };
}

/** A `for … of` in which a failure of the iterator itself is a failure to read the source. */
function forEach(items: Iterable<unknown>, visit: (item: unknown) => void): void {
  let visiting = false;
  try {
    for (const item of items) {
      visiting = true;
      visit(item);
      visiting = false;
    }
  } catch (error) {
    throw visiting ? error : readFailure(error, "The iterator of sequences threw.");
  }
}
