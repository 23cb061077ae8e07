import { expect, test } from "@playwright/test";
import { parsePatterns } from "../../demo/search/patterns.ts";

const read = (list, alphabet = "bases") => {
  const { patterns, leftOut } = parsePatterns(list, alphabet);
  return [...patterns.map(({ name, text }) => `${name}=${text.replace(/\s/g, "")}`), ...leftOut];
};

test("reads a list of patterns as people write it", () => {
  for (const list of [
    ">RV primer\nACGT\nAC\n\n>p2\nggt",
    "RV ACGTAC\rp2  ggt\r",
    "# primers\nRV\tACGTAC\t60.1\r\n\t\t\r\np2\tggt\t55\r\n",
    '"ACGTAC";"RV"\n;\n"ggt";"p2"',
    "52,5;RV;ACGTAC\n47;p2;ggt",
    "RV,5'-ACG TAC-3'\np2,ggt,",
  ]) {
    expect(read(list)).toEqual(["RV=ACGTAC", "p2=ggt"]);
  }
  expect(read("name,sequence\nACG TAC GT\nACGJ\n>empty")).toEqual(["=ACGTACGT", 1, 3, 4]);
  expect(read('name,seq,Tm\n"a, b",ACGTAC,20\nRV,ACXT,9')).toEqual(["a, b=ACGTAC", 1, 3]);
  expect(read("gene\tleft\tright\nlacZ\tACGTACGTACGTAC\tGGTTGGTTGGTT")).toEqual([
    "lacZ/1=ACGTACGTACGTAC",
    "lacZ/2=GGTTGGTTGGTT",
    1,
  ]);
  expect(read("GIVEQ\n>b\nFVNQ", "other sequences")).toEqual(["=GIVEQ", "b=FVNQ"]);
  expect(parsePatterns("> a, b \n\n# c", "text").patterns.map(({ text }) => text)).toEqual([
    "> a, b ",
    "# c",
  ]);
});
