import type { PackedBuilder } from "../memory/packed-builder.ts";

/** What has been read so far, from all files. */
export interface Records {
  readonly sequences: PackedBuilder;
  readonly names: PackedBuilder;
}
