import { expect, test } from "@playwright/test";
import { nameOfCopy, withoutExtension } from "../../demo/text/names.ts";

test("a name loses the app's extension, and keeps its own usable", () => {
  const names = {
    "report.v1.2.csv (1).bwz": "report.v1.2 (1).csv",
    "firefox.csv(2).bwz": "firefox(2).csv",
    "windows.txt - Copy.bwz": "windows - Copy.txt",
    "late.csv.bwz (1)": "late (1).csv",
    "late.csv.bwz-1": "late-1.csv",
    "app.log-1.bwz": "app.log-1",
    "Mr.Smith 2.bwz": "Mr.Smith 2",
    "app.log-20240101.bwz": "app.log-20240101",
    ".profile.bwz": ".profile",
  };
  expect(Object.keys(names).map(withoutExtension)).toEqual(Object.values(names));
});

test("a second copy is numbered before its extensions", () => {
  const names = {
    "2024.01.15 notes.txt.bwz": "2024.01.15 notes (2).txt.bwz",
    "Dr.Who.txt": "Dr.Who (2).txt",
    "reads.fq.gz.index": "reads (2).fq.gz.index",
    "v1.2": "v1.2 (2)",
    ".profile.bwz": ".profile (2).bwz",
  };
  expect(Object.keys(names).map((name) => nameOfCopy(name, 2))).toEqual(Object.values(names));
});
