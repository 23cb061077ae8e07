/** A read-only list that is packed in typed arrays. It has no `[i]`: use `at(i)` or iterate. */
export interface List<T> extends Iterable<T> {
  /** The number of items. */
  readonly length: number;
  /** The item at `index`, from the end if negative, or `undefined` outside the list. */
  at(index: number): T | undefined;
}

/** Byte strings laid end to end. Plain data, which survives `postMessage` and IndexedDB. */
export interface Packed {
  /** All items, with nothing between them. */
  readonly bytes: Uint8Array<ArrayBuffer>;
  /** Item i is `bytes` from `ends[i - 1]` (or 0) to `ends[i]`. */
  readonly ends: Uint32Array<ArrayBuffer>;
}

/** A list of strings or byte arrays that also shows its packed form. */
export interface PackedList<T> extends List<T>, Packed {}

/** A list that makes each item when it is asked for. No subclass has a `#private` field, which a Proxy hides. */
export abstract class LazyList<T> implements List<T> {
  readonly length: number;

  constructor(length: number) {
    this.length = length;
  }

  protected abstract item(index: number): T;

  at(index: number): T | undefined {
    const whole = Math.trunc(index) || 0;
    const position = whole < 0 ? whole + this.length : whole;
    return position >= 0 && position < this.length ? this.item(position) : undefined;
  }

  *[Symbol.iterator](): Iterator<T> {
    for (let index = 0; index < this.length; index++) yield this.item(index);
  }

  toJSON(): T[] {
    return [...this];
  }
}

abstract class PackedItems<T> extends LazyList<T> implements PackedList<T> {
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly ends: Uint32Array<ArrayBuffer>;

  constructor({ bytes, ends }: Packed) {
    super(ends.length);
    this.bytes = bytes;
    this.ends = ends;
  }

  protected view(index: number): Uint8Array<ArrayBuffer> {
    return this.bytes.subarray(index === 0 ? 0 : this.ends[index - 1], this.ends[index]);
  }
}

/** Its items are views of `bytes`. */
export class BytesList extends PackedItems<Uint8Array<ArrayBuffer>> {
  protected item(index: number): Uint8Array<ArrayBuffer> {
    return this.view(index);
  }
}

let decoder: TextDecoder | undefined;

/** Its items are packed as UTF-8. */
export class StringList extends PackedItems<string> {
  protected item(index: number): string {
    decoder ??= new TextDecoder("utf-8", { ignoreBOM: true });
    return decoder.decode(this.view(index));
  }
}
