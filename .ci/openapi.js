// Checks what Quoin sent to a stand-in, and what that answered, against the party's OpenAPI file.
import { readFileSync } from "node:fs";
import { Ajv } from "ajv";
import addFormats from "ajv-formats";
// @ts-expect-error It comes without types.
import { load } from "js-yaml";

/** @typedef {{ method: string, path: string, headers: Record<string, string>, query?: Record<string, string>, body: any, status: number, answer: any }} Exchange */

const [specPath, transcriptPath] = process.argv.slice(2);
export const spec = (specPath.endsWith(".yaml") ? load : JSON.parse)(readFileSync(specPath, "utf8"));
export const { schemas } = spec.components;

const ajv = new Ajv({ strict: false, allErrors: true, validateSchema: false, logger: false });
addFormats(ajv);
/** @type {Map<object, import("ajv").ValidateFunction>} */
const validators = new Map();

/** @param {object | undefined} schema @param {unknown} value @param {string} what @returns {string[]} */
export function faults(schema, value, what) {
  if (!schema) return [`${what} is not in the specification`];
  const validate = validators.get(schema) ?? ajv.compile({ ...schema, components: { schemas } });
  validators.set(schema, validate);
  return validate(value) ? [] : [ajv.errorsText(validate.errors, { dataVar: what })];
}

/** @param {any} node */
const resolve = (node) => (node?.$ref ? spec.components[node.$ref.split("/")[2]][node.$ref.split("/")[3]] : node);

/** @param {any} message */
const jsonSchema = (message) => resolve(message)?.content?.["application/json"]?.schema;

/** @param {any} operation @param {Exchange} exchange @returns {string[]} */
function checkCall(operation, { headers, query = {}, body, status, answer }) {
  if (!operation) return ["no such operation"];
  const found = faults(jsonSchema(operation.responses[status] ?? operation.responses.default), answer, `answer ${status}`);
  if (operation.requestBody) found.push(...faults(jsonSchema(operation.requestBody), body, "request"));
  /** @type {any[]} */
  const parameters = (operation.parameters ?? []).map(resolve);
  for (const { name, in: place, required, schema } of parameters) {
    if (place === "header" && (required || name in headers)) found.push(...faults(schema, headers[name], name));
  }
  const unknown = Object.keys(query).filter((name) => parameters.every((known) => known.name !== name));
  return found.concat(unknown.map((name) => `no parameter ${name}`));
}

/**
 * `needed` are the calls that the tests must have made. `checkOther` takes what is no call in the file.
 * `nameOf` is for a party whose calls all have one path.
 * @param {string} party @param {string[]} needed @param {(exchange: Exchange) => string[] | undefined} checkOther
 * @param {(exchange: Exchange) => string} [nameOf]
 */
export function checkTranscript(party, needed, checkOther, nameOf) {
  const [unseen, problems] = [new Set(needed), new Set()];
  const lines = readFileSync(transcriptPath, "utf8").trim().split("\n");
  for (const line of lines) {
    /** @type {Exchange} */
    const exchange = JSON.parse(line);
    const matches = Object.keys(spec.paths).find((path) => new RegExp(`^${path.replace(/{\w+}/g, "[^/]+")}$`).test(exchange.path));
    const route = exchange.path in spec.paths ? exchange.path : (matches ?? exchange.path);
    const found = checkOther(exchange) ?? checkCall(spec.paths[route]?.[exchange.method.toLowerCase()], exchange);
    const name = nameOf?.(exchange) ?? `${exchange.method} ${route}`;
    unseen.delete(name);
    found.forEach((fault) => problems.add(`${name}: ${fault}`));
  }
  unseen.forEach((call) => problems.add(`${call} was never made`));
  problems.forEach((problem) => console.error(problem));
  console.log(`${party}'s OpenAPI file: ${lines.length} exchanges checked, ${problems.size} problems`);
  process.exitCode = problems.size ? 1 : 0;
}
