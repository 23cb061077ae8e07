import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

interface BundledPackage {
  name: string;
  version: string;
  license: string;
  folder: string;
}

/** The packages that the modules of a bundle come from. */
export function bundledPackages(moduleIds: string[]): BundledPackage[] {
  const folders = moduleIds.flatMap((id) => id.match(/^[^\0].*\/node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []);
  return [...new Set(folders)].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    return { name, version, license, folder };
  });
}

/** A comment that names them, for a file that an app may copy out of the package. */
export function licenceBanner(packages: BundledPackage[]): string {
  const names = packages.map(({ name, license }) => `${name} (${license})`).join(", ");
  return `/*! bbwt (MIT), with ${names}. See THIRD-PARTY-LICENSES.md in the bbwt package. */`;
}

/** Their licence files, in full. */
export function licenceTexts(packages: BundledPackage[]): string {
  const sections = packages.map(({ name, version, license, folder }) => {
    const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file));
    if (files.length === 0) throw new Error(`${name} is bundled, but has no licence file.`);
    const texts = files.map((file) => readFileSync(join(folder, file), "utf8").trim());
    return `## ${name} ${version}, ${license}\n\n${texts.join("\n\n")}\n`;
  });
  return ["# Packages that are bundled in bbwt\n", ...sections].join("\n");
}
