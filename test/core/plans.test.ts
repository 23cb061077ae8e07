import { afterEach, expect, test, vi } from "vitest";
import { estimate } from "../../lib/client/api/estimate.ts";
import { blockSizeWithin } from "../../lib/plans/coding.ts";
import { defaultLimits, limitsOf } from "../../lib/plans/limits.ts";
import { ON_COLLECTIONS, planners } from "../../lib/plans/operations.ts";
import { neededMemory, plansOf, textOf } from "../../lib/plans/planner.ts";
import { cpuQuota, device } from "../../lib/platform/device.ts";
import { seeded } from "../support/random.ts";

const MIB = 2 ** 20;
const extent = (mebibytes, recordLength = 1e6) => ({
  letters: Math.round(mebibytes * MIB),
  records: Math.ceil((mebibytes * MIB) / recordLength),
});
const sizeOf = (plain, ...stored) => ({ ...textOf(0), ...plain, stored });
const limitOf = (memoryBytes, isMemoryGiven = true) => ({
  memoryBytes,
  isMemoryGiven,
  workers: 4,
  sureCores: 4,
});
const plansFor = (name, demand, hasScratch) => plansOf(planners[name](demand), demand.limits, hasScratch);

afterEach(() => vi.unstubAllGlobals());

test.each([
  ["whole", sizeOf(extent(10)), 256],
  ["blocks", sizeOf(extent(100)), 256],
  ["blocks", sizeOf(extent(3000)), 64_000],
  ["append", sizeOf(extent(2), extent(1), extent(40)), 256],
  ["append", sizeOf(extent(0), extent(200)), 256],
  ["whole", sizeOf(extent(10), extent(1)), 256],
  ["blocks", sizeOf(extent(500), extent(1)), 256],
  ["blocks", sizeOf(extent(10), extent(1600)), 64_000],
  [undefined, sizeOf(extent(2), extent(100)), 256],
])("the best plan for an eBWT is %s (%#)", (name, size, mebibytes) => {
  const [plan] = plansFor("ebwt", { ...size, destination: "store", limits: limitOf(mebibytes * MIB) });
  expect(plan?.method.name).toBe(name);
});

test.each(Object.keys(planners))(
  "%s: the limit that a refusal names is the least with a plan, plans keep to any higher one, and the default refuses nothing",
  (name) => {
    const random = seeded(9);
    const anyExtent = () => extent(random(2 ** random(11)), 10 ** (1 + random(6)));
    for (let round = 0; round < 100; round++) {
      const size = ON_COLLECTIONS.includes(name)
        ? sizeOf(anyExtent(), ...Array.from({ length: random(3) }, anyExtent))
        : textOf(anyExtent().letters);
      const demand = {
        ...size,
        destination: ["memory", "store", "stream"][random(3)],
        limits: limitOf(64 * MIB),
      };
      const hasScratch = random(2) === 0;
      const within = (limits) => plansFor(name, { ...demand, limits }, hasScratch);
      const least = neededMemory(planners[name], demand, hasScratch);
      for (const limit of [least, least + random(least), 3 * least]) {
        const plans = within(limitOf(limit));
        expect(plans.length, JSON.stringify(demand)).toBeGreaterThan(0);
        expect(Math.max(...plans.map(({ memoryBytes }) => memoryBytes))).toBeLessThanOrEqual(limit);
      }
      if (least > 64 * MIB) expect(within(limitOf(least - MIB))).toEqual([]);
      expect(within(limitOf(64 * MIB, false)).length, JSON.stringify(demand)).toBeGreaterThan(0);
    }
  },
);

test("a collection that estimate accepts has a plan, however its size is shared among letters, names and records", () => {
  const random = seeded(3);
  let accepted = 0;
  for (let round = 0; round < 600; round++) {
    const name = ON_COLLECTIONS[random(ON_COLLECTIONS.length)];
    const [size, limits] = [random(300 * MIB), limitOf((64 + random(300)) * MIB)];
    const ebwtSize = random(2) * random(size / 4);
    if (estimate(size, { operation: name, ebwtSize }, limits).neededMemory) continue;
    accepted++;
    const letters = random(size - ebwtSize);
    const plain = { letters, records: random((size - ebwtSize) / 32), nameBytes: size - ebwtSize - letters };
    const stored = ebwtSize > 0 ? [{ letters: random(ebwtSize), records: random(ebwtSize / 32) }] : [];
    expect(plansFor(name, { ...sizeOf(plain, ...stored), destination: "memory", limits })).not.toEqual([]);
  }
  expect(accepted).toBeGreaterThan(50);
  expect(estimate(140e6, { operation: "ebwt" }, limitOf(64 * MIB)).neededMemory).toBeGreaterThan(64 * MIB);
});

test("the default block size shrinks to fit a limit that was given", () => {
  const sizes = [64, 128, 192].map((mebibytes) => blockSizeWithin(limitOf(mebibytes * MIB)) / MIB);
  expect([...sizes, blockSizeWithin(limitOf(64 * MIB, false)) / MIB]).toEqual([4, 8, 16, 16]);
});

test("a call's limits lie within those that its client was given, but may pass the device's", () => {
  const ofDevice = defaultLimits({ cores: 2, memoryBytes: 2 ** 30 });
  const more = { memoryLimit: 2 ** 32, workers: 8 };
  expect(limitsOf(more, ofDevice)).toMatchObject({ memoryBytes: 2 ** 32, workers: 8 });
  const given = limitsOf({ memoryLimit: 2 ** 27, workers: 3 }, ofDevice);
  expect(limitsOf(more, given)).toMatchObject({ memoryBytes: 2 ** 27, workers: 3 });
  expect(limitsOf({ memoryLimit: 2 ** 26, workers: 1 }, given)).toMatchObject({
    memoryBytes: 2 ** 26,
    workers: 1,
  });
});

const SAFARI = "Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7) Version/18.0 Safari/605.1.15";

test.each([
  ["an Android phone of 8 GiB", { userAgent: "Android 15", deviceMemory: 8 }, 512],
  ["an iPad", { userAgent: SAFARI, maxTouchPoints: 5 }, 512],
  ["a worker in Safari, which may be on an iPad", { userAgent: SAFARI }, 512],
  ["a Macintosh", { userAgent: SAFARI, maxTouchPoints: 0 }, 2048],
  ["a worker in Chromium on a Macintosh", { userAgent: "Macintosh Chrome/150", deviceMemory: 8 }, 4096],
])("%s plans for the memory that its tab can have", (_, navigator, mebibytes) => {
  vi.stubGlobal("navigator", navigator);
  vi.stubGlobal("process", undefined);
  const { memoryBytes } = defaultLimits(device());
  vi.unstubAllGlobals();
  expect(memoryBytes).toBe(mebibytes * MIB);
});

test.each([
  ["Safari on up to seven cores", "AppleWebKit/605.1.15", 4, undefined, 2],
  ["the same with four workers given", "AppleWebKit/605.1.15", 4, 4, 4],
  ["Safari on eight", "AppleWebKit/605.1.15", 8, undefined, 8],
  ["Chromium on four", "AppleWebKit/537.36", 4, undefined, 4],
])("%s sorts on the cores that it can count on", (_, userAgent, hardwareConcurrency, workers, expected) => {
  vi.stubGlobal("navigator", { userAgent, hardwareConcurrency, deviceMemory: 8 });
  vi.stubGlobal("process", undefined);
  const limits = limitsOf({ workers }, defaultLimits(device()));
  vi.unstubAllGlobals();
  const [plan] = plansFor("bbwt", { ...textOf(40 * MIB), destination: "memory", limits });
  expect(plan.method.workers).toBe(expected);
});

test.each([
  [{ "cpu.max": "150000 100000\n" }, 2],
  [{ "cpu.max": "max 100000\n" }, Infinity],
  [{ "cpu/cpu.cfs_quota_us": "50000\n", "cpu/cpu.cfs_period_us": "100000\n" }, 1],
  [{ "cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n" }, Infinity],
  [{}, Infinity],
])("a container's quota of processors counts (%#)", (files, cores) => {
  const readFile = (path) => files[path.replace("/sys/fs/cgroup/", "")].slice();
  expect(cpuQuota(readFile)).toBe(cores);
});
