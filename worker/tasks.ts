// What a worker can do for another worker's job.

import { walkForInverse } from "./jobs/invert-together.ts";
import { decodeBatch, encodeBatch, surveyFrames } from "./streams/batches.ts";

export const tasks = { decodeBatch, encodeBatch, surveyFrames, walkForInverse };
