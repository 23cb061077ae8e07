import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { readPatternText } from "../../lib/formats/patterns/file.ts";
import { parsePatterns } from "../../lib/formats/patterns/list.ts";

const [F, R] = ["ACGTACGTACGTAC", "GGTTGGTTGGTT"];

/** Each pattern as name=letters, and then each thing that was left out as line:name=text. */
function read(list, options) {
  const { patterns, leftOut } = parsePatterns(list, options);
  return [
    ...patterns.map(({ name, text }) => `${name}=${text.replaceAll(" ", "")}`),
    ...leftOut.map(({ line, name, text }) => `${line}:${name}=${text}`),
  ];
}

test.each([
  ">RV primer\nACGT\nAC\n\n>p2\nggt",
  "; primers\n>RV\n5'-ACG TAC-3'\n# a note\n>p2\nggt",
  "@RV x\nACGT\nAC\n+\n@III\nII\n@p2\nggt\n+\n+#I\n",
  "RV ACGTAC\rp2  ggt\r",
  "RV 5′-ACG TAC-3′ 60.1\np2 ggt 55.0",
  "\ufeff# primers\nRV\tACGTAC\t60.1\r\n\t\t\r\np2\tggt\t55\r\n",
  '"ACGTAC";"RV"\n;\n"ggt";"p2"',
  "sep=;\n52,5;RV;ACGTAC\n47;p2;ggt",
  "RV,5'-ACG TAC-3'\np2,ggt,",
  "Well,Name,Sequence,Purification\nA1,RV,ACGTAC,Standard\nA2,p2,ggt,Standard",
  "1,RV,ACGTAC,STANDARD\n2,p2,ggt,STANDARD",
  "Name Tag\nRV ACGTAC\np2 ggt",
])("%j holds two named patterns", (list) => {
  expect(read(list)).toEqual(["RV=ACGTAC", "p2=ggt"]);
});

test.each([
  [`Gene\tF\tR\nlacZ\t${F}\t${R}`, [`lacZ F=${F}`, `lacZ R=${R}`]],
  [`Gene F R\nlacZ ${F} ${R}`, [`lacZ F=${F}`, `lacZ R=${R}`]],
  [`a,${F},${R}\nb,${F},NA\nc,,${R}`, [`a/1=${F}`, `a/2=${R}`, `b/1=${F}`, `c/2=${R}`, "2:b/2=NA"]],
  [`a,${F},${R}\nGene,F,R`, [`a/1=${F}`, `a/2=${R}`, "2:Gene/1=F", "2:Gene/2=R"]],
  [`lacZ,F,${F}\nlacZ,R,${R}`, [`lacZ F=${F}`, `lacZ R=${R}`]],
  [`# 2 primers\n#1\t${F}\n#2\t${R}\n#old\t${F}`, [`#1=${F}`, `#2=${R}`]],
  [`17,${F},Standard\n18,${R},Standard`, [`17=${F}`, `18=${R}`]],
  [`M13 R ${F}\nCAT ${R}\nACTB ACG TAC GT`, [`M13 R=${F}`, `CAT=${R}`, "ACTB=ACGTACGT"]],
  [
    "GTG YCA GCM\nGG GAATTC ACGTACGTACGT\nGA[AT]TIC\nR",
    ["=GTGYCAGCM", "=GGGAATTCACGTACGTACGT", "=GA[AT]TIC", "=R"],
  ],
  [`${F} NGG\nNNN NNN`, [`=${F}NGG`, "=NNNNNN"]],
  [">clone 1\nAC\n>clone 2\nGT\n>\nTT\n>empty", ["clone 1=AC", "clone 2=GT", "=TT", "7:empty="]],
  ["sequence\nACGT\nNA\nG^AATTC\nACG TAJ ACG", ["=ACGT", "3:=NA", "4:=G^AATTC", "5:=ACG TAJ ACG"]],
  ["GA(A/T)TTC", ["=GA(A/T)TTC"]],
  ["ACGJ\nACGT", ["=ACGT", "1:=ACGJ"]],
  ['RV,ACXT\n"a, ""b""",ACGTAC\nnone,', ['a, "b"=ACGTAC', "1:RV=ACXT", "3:none="]],
  ["GAATTC\neco,GAATTC", ["=GAATTC", "eco=GAATTC"]],
  ["@a\nACGT\n+\nII", ["1:a=ACGT"]],
])("%j", (list, expected) => {
  expect(read(list)).toEqual(expected);
});

test("it shows the columns as it understood them, and takes corrections", () => {
  const sheet = `Gene\tF\tR\tTm\nlacZ\t${F}\t${R}\t60.5`;
  expect(parsePatterns(sheet).columns).toEqual([
    { heading: "Gene", example: "lacZ", role: "name" },
    { heading: "F", example: F, role: "pattern" },
    { heading: "R", example: R, role: "pattern" },
    { heading: "Tm", example: "60.5", role: "ignored" },
  ]);
  expect(parsePatterns(sheet, { columns: ["name", "ignored", "pattern", "name"] }).patterns).toEqual([
    { name: "lacZ 60.5", text: R, line: 2, column: 2 },
  ]);
  expect(parsePatterns(`${F}\n${R}`).columns).toEqual([]);
  expect(() => parsePatterns(sheet, { columns: ["primer"] })).toThrow(/options.columns\[0\]/);
});

test("proteins and texts", () => {
  const letters = { alphabet: "letters" };
  expect(read("GIV EQ\nfvnq\n>b\nFVNQ*", letters)).toEqual(["=GIVEQ", "=fvnq", "b=FVNQ*"]);
  expect(read("NAME,PEPTIDE\nINS,GIVEQCCTS", letters)).toEqual(["INS=GIVEQCCTS"]);
  const { patterns, leftOut } = parsePatterns("> a, b \n\n# c\nl\ufffdt", { alphabet: "text" });
  expect(patterns.map(({ text }) => text)).toEqual(["> a, b ", "# c"]);
  expect(leftOut).toMatchObject([{ line: 4, reason: expect.stringMatching(/not UTF-8/) }]);
});

test("a file may be gzipped, and UTF-16 needs its mark", async () => {
  const text = "é\tACGT\r\n";
  const marked = Buffer.from(`\ufeff${text}`, "utf16le");
  for (const bytes of [text, `\ufeff${text}`, marked, Buffer.from(marked).swap16(), gzipSync(marked)]) {
    expect(await readPatternText(new Blob([bytes]))).toBe(text);
  }
  await expect(readPatternText(new File([marked.subarray(2)], "a.txt"))).rejects.toThrow(
    /"a.txt".*byte order mark/,
  );
  await expect(readPatternText(new Blob([gzipSync(text).subarray(0, -2)]))).rejects.toThrow(/truncated/);
});
