import type { Plugin } from "vite";

/** The lines that export its functions for strings, which we do not call. */
const UNUSED_EXPORTS = /^CRC32\.b?str = .*$/gm;

/**
 * Loads crc-32 as an ES module, by the switch that it has for that. As CommonJS it would bring a bundler's
 * helpers and its unused half into every page that writes an eBWT file.
 */
export function crcAsModule(): Plugin {
  return {
    name: "crc-as-module",
    apply: "build",
    transform: {
      filter: { id: /node_modules.crc-32.crc32\.js$/ },
      handler: (code) =>
        `const DO_NOT_EXPORT_CRC = true;\n${code.replace(UNUSED_EXPORTS, "")}\nexport default CRC32;`,
    },
  };
}
