import { expect, test } from "vitest";
import { leastForCollection, plansForCollection } from "../../lib/plans/collections.ts";
import { seeded } from "../support/random.ts";

const MIB = 2 ** 20;
const extent = (mebibytes, recordLength = 1e6) => ({
  letters: Math.round(mebibytes * MIB),
  records: Math.ceil((mebibytes * MIB) / recordLength),
});
const sizeOf = (plain, ...stored) => ({ plain, stored, heldLetters: 0, heldNames: 0 });
const limitOf = (memoryBytes, isMemoryGiven = true) => ({ memoryBytes, isMemoryGiven });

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
])("the best plan is %s (%#)", (name, size, mebibytes) => {
  const [plan] = plansForCollection(size, limitOf(mebibytes * MIB));
  expect(plan?.method.name).toBe(name);
});

test("the limit that a refusal names has a plan, every plan keeps to it, and the default refuses nothing", () => {
  const random = seeded(9);
  const anyExtent = () => extent(random(2 ** random(11)), 10 ** (1 + random(6)));
  for (let round = 0; round < 2000; round++) {
    const size = sizeOf(anyExtent(), ...Array.from({ length: random(3) }, anyExtent));
    const least = leastForCollection(size);
    for (const limit of [least, 3 * least]) {
      const plans = [...plansForCollection(size, limitOf(limit))];
      expect(plans.length, JSON.stringify(size)).toBeGreaterThan(0);
      expect(Math.max(...plans.map(({ memoryBytes }) => memoryBytes))).toBeLessThanOrEqual(limit);
    }
    expect([...plansForCollection(size, limitOf(least - 1))]).toEqual([]);
    expect([...plansForCollection(size, limitOf(64 * MIB, false))].length).toBeGreaterThan(0);
  }
});
