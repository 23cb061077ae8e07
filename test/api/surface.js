// What a program can see of the package, read from its type declarations.

import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { parseSync, Visitor } from "vite";

const modules = new Map();

/** A declaration file: its own declarations, and where each name that it imports or passes on comes from. */
function load(path) {
  if (modules.has(path)) return modules.get(path);
  const source = readFileSync(path, "utf8");
  const { program, comments, errors } = parseSync(path, source);
  if (errors.length > 0) throw new Error(`${path}: ${errors[0].message}`);
  const module = { source, comments, declared: new Map(), foreign: new Map(), exported: [], passedOn: [] };
  for (const statement of program.body) {
    const isExport = statement.type === "ExportNamedDeclaration";
    const from = statement.source && join(dirname(path), statement.source.value.replace(/\.[jt]s$/, ".d.ts"));
    if (statement.type === "ExportAllDeclaration") {
      module.passedOn.push(load(from));
    } else if (statement.specifiers && !statement.declaration) {
      for (const { local, imported, exported } of statement.specifiers) {
        if (from) module.foreign.set((exported ?? local).name, [from, (imported ?? local).name]);
        if (isExport) module.exported.push(exported.name);
      }
    } else {
      const node = statement.declaration ?? statement;
      const { name } = node.id ?? node.declarations[0].id;
      module.declared.set(name, { name, module, statement, node });
      if (isExport) module.exported.push(name);
    }
  }
  modules.set(path, module);
  return module;
}

/** Nothing for a built-in type or a type parameter. */
function find(module, name) {
  const [path, nameThere] = module.foreign.get(name) ?? [];
  if (path) return find(load(path), nameThere);
  const origin = module.passedOn.find((other) => exportsOf(other).includes(name));
  return module.declared.get(name) ?? (origin && find(origin, name));
}

const exportsOf = (module) => [...module.exported, ...module.passedOn.flatMap(exportsOf)];

function mentionedBy({ module, node }) {
  const found = [];
  const note = ({ name }) => found.push(find(module, name));
  new Visitor({
    TSTypeReference: ({ typeName }) => note(typeName),
    TSTypeQuery: ({ exprName }) => note(exprName),
    TSInterfaceHeritage: ({ expression }) => note(expression),
    ClassDeclaration: ({ superClass }) => superClass && note(superClass),
  }).visit({ type: "Program", body: [node] });
  return found.filter(Boolean);
}

function withoutComments({ module, node }) {
  return module.source
    .slice(node.start, node.end)
    .replace(/\s*\/\*[\s\S]*?\*\//g, "")
    .replace(/^declare /, "");
}

function isDocumented({ source, comments }, { start }) {
  const comment = comments.findLast(({ end }) => end <= start);
  return /^\*\s*\S/.test(comment?.value ?? "") && source.slice(comment.end, start).trim() === "";
}

/** Leaves out what an error class has from `Error`. */
function membersOf({ node }) {
  const inherited = node.superClass?.name === "Error" ? ["constructor", "name"] : [];
  return (node.body?.body ?? []).filter(({ key }) => key?.name && !inherited.includes(key.name));
}

/**
 * An entry's exports, and the types that they mention but the entry does not export. Each is
 * `{ name, exported, text, members, undocumented }`.
 */
export function surfaceOf(path) {
  const entry = load(path);
  const exports = new Map(exportsOf(entry).map((name) => [find(entry, name), name]));
  const reached = new Set(exports.keys());
  for (const declaration of reached) for (const other of mentionedBy(declaration)) reached.add(other);

  return Array.from(reached, (declaration) => {
    const { module, statement } = declaration;
    const name = exports.get(declaration) ?? declaration.name;
    const members = membersOf(declaration);
    const parts = [[name, statement], ...members.map((member) => [`${name}.${member.key.name}`, member])];
    return {
      name,
      exported: exports.has(declaration),
      text: withoutComments(declaration),
      members: members.map(({ key }) => key.name),
      undocumented: parts.filter(([, node]) => !isDocumented(module, node)).map(([label]) => label),
    };
  }).sort((a, b) => (a.name < b.name ? -1 : 1));
}
