// What a worker can do for another worker's job.

import { sortAdded } from "./jobs/adding.ts";
import { answerPart, holdIndex } from "./jobs/batches-of-queries.ts";
import { walkForInverse } from "./jobs/invert-together.ts";
import { helpToSort } from "./jobs/sort-together.ts";
import { decodeBatch, encodeBatch, surveyFrames } from "./streams/batches.ts";

export const tasks = {
  answerPart,
  holdIndex,
  decodeBatch,
  encodeBatch,
  helpToSort,
  sortAdded,
  surveyFrames,
  walkForInverse,
};
