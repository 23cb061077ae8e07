// The app's own loops over whole files and results, kept off the main thread like the SDK's.

import { expose } from "comlink";
import { makeSample } from "../samples/make.ts";
import { makeOutbreak } from "../samples/outbreak.ts";
import { profileFactors } from "../see/factor-profile.ts";
import { describeCollection } from "../sequences/describe.ts";
import { toCollectionFile, toFastaFile } from "../sequences/exports.ts";
import { firstDifference, toBlob } from "./blobs.ts";

const chores = {
  makeSample,
  makeOutbreak,
  firstDifference,
  toBlob,
  profileFactors,
  describeCollection,
  toCollectionFile,
  toFastaFile,
};

export type Chores = typeof chores;

expose(chores);
