import type { Report } from "../../contract/report.ts";
import { release } from "../../memory/allocate.ts";
import { fileSize, type IndexKind, type Section, writeIndexFile } from "./index-file.ts";

/** An index whose arrays are the sections of its file. */
export abstract class SavableIndex {
  protected abstract readonly kind: IndexKind;

  protected abstract sections(): Section[];

  /** The size of its file. It takes as much memory, and a few kilobytes more. */
  get byteLength(): number {
    return fileSize(this.sections());
  }

  /** Its file, in chunks of at most 8 MiB. They are views of the index: never change or transfer them. */
  serialize(report?: Report): Uint8Array<ArrayBuffer>[] {
    return writeIndexFile(this.kind, this.sections(), report);
  }

  /** Frees its memory, which for an opened index is the file's whole buffer. It may not be used afterwards. */
  release(): void {
    release(...this.sections());
  }
}
