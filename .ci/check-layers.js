// Fails on an import in src/ that points up the layers, or that closes a circle between modules
// of one folder. Usage: node check-layers.js SRC
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

// Top first. A module uses only what comes after it.
const LAYERS = "main fuzzing simulation cli web flows app providers outbound store books config state cornerstone signing money ids text".split(" ");

/** @typedef {{ path: string[], name: string }} Import An absolute path, and the name that it binds. */

/** Without comments, strings and characters. @param {string} source */
const code = (source) => source.replace(/\/\/.*|\/\*[^]*?\*\/|\br(#*)"[^]*?"\1|"(?:\\[^]|[^"\\])*"|'(?:\\.|[^'\\])'/g, " ");

/** `a::{b, c::d}` as `a::b` and `a::c::d`. @param {string} tree @returns {string[]} */
function leaves(tree) {
  const innermost = /([\w:]*)\{([^{}]*)\}/;
  while (innermost.test(tree)) {
    tree = tree.replace(innermost, (_, /** @type {string} */ head, /** @type {string} */ list) =>
      list.split(",").filter((leaf) => leaf.trim()).map((leaf) => head + leaf.trim()).join(","));
  }
  return tree.split(",");
}

/** @param {string[]} module @param {string} source @returns {Import[]} */
function imports(module, source) {
  const found = [];
  /** For each open brace, the inline module that it opens, if any. @type {string[]} */
  const braces = [];
  for (const [token, inline, tree] of code(source).matchAll(/\bmod (\w+) \{|\buse ([^;]+);|\b(?:crate|super)(?:::\w+)+|[{}]/g)) {
    if (token === "}") braces.pop();
    else if (token.endsWith("{")) braces.push(inline ?? "");
    else {
      for (const leaf of leaves(tree ?? token)) {
        const [written, alias] = leaf.trim().replace(/::self\b/, "").split(" as ");
        const path = [...module, ...braces.filter(Boolean)];
        for (const part of written.split("::")) {
          if (part === "crate") path.length = 0;
          else if (part === "super") path.pop();
          else if (part !== "self") path.push(part);
        }
        found.push({ path, name: alias ?? path[path.length - 1] });
      }
    }
  }
  return found;
}

const root = process.argv[2];
/** @type {Map<string, Import[]>} */
const modules = new Map();
for (const file of readdirSync(root, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".rs") && name !== "lib.rs")) {
  const module = file.replace(/(\/mod)?\.rs$/, "").split("/");
  modules.set(module.join("::"), imports(module, readFileSync(join(root, file), "utf8")));
}

/** The module that defines what a path names, through any re-exports. @param {string[]} path @returns {string[]} */
function home(path) {
  let depth = path.length;
  while (depth > 0 && !modules.has(path.slice(0, depth).join("::"))) depth--;
  const fromBelow = (/** @type {Import} */ known) => known.name === path[depth] && modules.has(known.path.slice(0, depth + 1).join("::"));
  const onward = modules.get(path.slice(0, depth).join("::"))?.find(fromBelow);
  return onward ? home(onward.path) : path.slice(0, depth);
}

/** @type {Set<string>} */
const problems = new Set();
/** What each module uses of those beside it. @type {Map<string, Set<string>>} */
const beside = new Map();
for (const [name, used] of modules) {
  const from = name.split("::");
  if (!LAYERS.includes(from[0])) problems.add(`${from[0]} is in no layer`);
  for (const { path } of used) {
    if (LAYERS.slice(0, LAYERS.indexOf(from[0])).includes(path[0])) problems.add(`${name} imports ${path.join("::")}, from a layer above it`);
    const to = home(path);
    const fork = from.findIndex((part, depth) => part !== to[depth]);
    if (fork < 1 || fork >= to.length) continue;
    const [user, other] = [from, to].map((module) => module.slice(0, fork + 1).join("::"));
    beside.set(user, (beside.get(user) ?? new Set()).add(other));
  }
}

/** @param {string[]} trail */
function findCircles(trail) {
  for (const next of beside.get(trail[trail.length - 1]) ?? []) {
    if (next === trail[0]) problems.add(`a circle: ${[...trail, next].join(" -> ")}`);
    else if (next > trail[0] && !trail.includes(next)) findCircles([...trail, next]);
  }
}
beside.forEach((_, start) => findCircles([start]));

problems.forEach((problem) => console.error(problem));
console.log(`Layers: ${modules.size} modules checked, ${problems.size} problems`);
process.exitCode = problems.size ? 1 : 0;
