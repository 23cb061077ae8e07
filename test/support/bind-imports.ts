import type { Plugin } from "vite";

const NAMED_IMPORT = /^import \{([^}]*)\} from ("\.[^"]*");/gm;

/**
 * Vitest reads an imported name through a getter at each use, which makes the engine's loops many times slower
 * than in the bundle. This reads each once, into a constant. It is the same program, since no imports form a circle
 * and no export is assigned to. Lines keep their numbers.
 */
export function bindImports(): Plugin {
  return {
    name: "bind-imports",
    apply: "serve",
    enforce: "post",
    transform(code) {
      const bound = code.replace(NAMED_IMPORT, (_, names: string, path: string, at: number) => {
        return `import * as imported${at} from ${path}; const {${names.replaceAll(" as ", ": ")}} = imported${at};`;
      });
      return { code: bound, map: null };
    },
  };
}
