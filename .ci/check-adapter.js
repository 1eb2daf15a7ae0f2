// Usage: node check-adapter.js docs/adapter.openapi.yaml TRANSCRIPT
import { checkTranscript, faults, schemas, spec } from "./openapi.js";

/** @param {{ $ref: string }} node */
const target = ({ $ref }) => schemas[$ref.split("/")[3]];

/** The properties of a schema, with those that it inherits. @param {any} schema @returns {Record<string, any>} */
function properties(schema) {
  if (schema.$ref) return properties(target(schema));
  return Object.assign({}, ...(schema.allOf ?? []).map(properties), schema.properties);
}

/** Stricter than the file, so that Quoin sends nothing undocumented. @param {any} schema @param {any} value @returns {string[]} */
function unknownFields(schema, value) {
  const known = properties(schema);
  const fields = typeof value === "object" ? Object.entries(value ?? {}) : [];
  return fields.flatMap(([name, inner]) => (name in known && name !== "drill" ? unknownFields(known[name], inner) : [`unknown field ${name}`]));
}

const [call, notice] = [spec.paths["/"].post, spec.webhooks.notice.post];
/** @param {any} message */
const schemaOf = (message) => message.content["application/json"].schema;
/** @type {Map<string, any>} */
const calls = new Map(schemaOf(call.requestBody).oneOf.map((/** @type {any} */ one) => [properties(one).operation.const, target(one)]));

/** @param {import("./openapi.js").Exchange} exchange */
function check({ path, headers, body, status, answer }) {
  const operation = path === "notice" ? notice : call;
  const found = faults(schemaOf(operation.requestBody), body, "request");
  for (const { name, schema } of operation.parameters) found.push(...faults(schema, headers[name], name));
  const asked = calls.get(body.operation);
  if (operation === notice || !asked) return found;
  if (status !== 200) return [...found, `answered ${status}`];
  const named = schemas["refused" in answer ? "Refusal" : asked["x-answer"]];
  return found.concat(
    headers["content-type"] === "application/json" ? [] : ["it is not labelled as JSON"],
    unknownFields(asked, body),
    faults(named, answer, "answer"),
    faults(schemaOf(call.responses[200]), answer, "answer"),
  );
}

checkTranscript("The adapter protocol", [...calls.keys(), "notice"], check, ({ body }) => body.operation);
