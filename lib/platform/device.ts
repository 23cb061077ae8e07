import { nodeProcess } from "./node.ts";

/** What the runtime tells of the machine. */
export interface Device {
  readonly cores: number;
  /** Those of them to count on. WebKit tells of four on any machine with fewer than eight. */
  readonly sureCores: number;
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
  const quota = node.versions.deno ? Infinity : cpuQuota(node.getBuiltinModule("fs").readFileSync);
  const cores = Math.min(os.availableParallelism(), quota);
  return { cores, sureCores: cores, memoryBytes, isHandheld: false };
}

/** The cores that a container may keep busy, by version 2 or 1 of Linux's cgroups. Node 20 does not look. */
export function cpuQuota(readFile: (path: string, encoding: "utf8") => string): number {
  for (const files of [["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]]) {
    try {
      const numbers = files.flatMap((file) => readFile(`/sys/fs/cgroup/${file}`, "utf8").split(" "));
      const [quota, period] = numbers.map(Number);
      return quota > 0 ? Math.ceil(quota / period) : Infinity;
    } catch {
      // There is no such version here.
    }
  }
  return Infinity;
}

function browserDevice(): Device {
  const told: Partial<Navigator> & { deviceMemory?: number } = globalThis.navigator ?? {};
  const { hardwareConcurrency = 1, deviceMemory, userAgent = "", maxTouchPoints = 5 } = told;
  // An iPad's Safari calls itself a Macintosh, and no Macintosh has a touch screen. A worker is not told
  // of the screen, so there Safari counts as an iPad: a plan that is too small only takes longer.
  const isIpad = /Macintosh.*Version\//.test(userAgent) && maxTouchPoints > 1;
  return {
    cores: hardwareConcurrency,
    // Chromium calls itself AppleWebKit/537.
    sureCores: hardwareConcurrency === 4 && userAgent.includes("AppleWebKit/6") ? 2 : hardwareConcurrency,
    memoryBytes: deviceMemory && deviceMemory * 2 ** 30,
    isHandheld: isIpad || /Android|iPad|iPhone/.test(userAgent),
  };
}
