import { nodeProcess } from "./node.ts";

/** What the runtime tells of the machine. */
export interface Device {
  readonly cores: number;
  /** Of the browsers, only Chromium tells it, rounded to a power of two. */
  readonly memoryBytes: number | undefined;
  /** Whether it is a phone or a tablet, whose system ends a tab that takes much memory. */
  readonly isHandheld: boolean;
}

export function device(): Device {
  const node = nodeProcess();
  return node ? nodeDevice(node) : browserDevice();
}

function nodeDevice(node: NodeJS.Process): Device {
  const os = node.getBuiltinModule("os");
  // Deno would ask the user for leave. A container may allow less than the machine has.
  const memoryBytes = node.versions.deno
    ? undefined
    : Math.min(os.totalmem(), node.constrainedMemory() || Infinity);
  return { cores: os.availableParallelism(), memoryBytes, isHandheld: false };
}

function browserDevice(): Device {
  const told: Partial<Navigator> & { deviceMemory?: number } = globalThis.navigator ?? {};
  const { hardwareConcurrency = 1, deviceMemory, userAgent = "", maxTouchPoints = 0 } = told;
  // An iPad calls itself a Macintosh, and no Macintosh has a touch screen.
  const isIpad = userAgent.includes("Macintosh") && maxTouchPoints > 1;
  return {
    cores: hardwareConcurrency,
    memoryBytes: deviceMemory && deviceMemory * 2 ** 30,
    isHandheld: isIpad || /Android|iPad|iPhone/.test(userAgent),
  };
}
