// Checks what Quoin sent to the stand-in Cashfree, and what it answered, against Cashfree's own
// OpenAPI file. Usage: node check-cashfree.js OPENAPI_JSON TRANSCRIPT
import { readFileSync } from "node:fs";
import { Ajv } from "ajv";
import addFormats from "ajv-formats";

/** @typedef {{ method: string, path: string, headers: Record<string, string>, body: unknown, status: number, answer: unknown }} Exchange */

const [specPath, transcriptPath] = process.argv.slice(2);
const spec = JSON.parse(readFileSync(specPath, "utf8"));
const { schemas } = spec.components;

// The file's known flaws: a phone with "+" may be longer, and a refund may have FAILED.
for (const customer of [schemas.CustomerDetails, schemas.CustomerDetailsResponse]) {
  customer.properties.customer_phone = { type: "string", pattern: "^([0-9]{10}|\\+[0-9]{9,15})$" };
}
schemas.RefundEntity.properties.refund_status.enum.push("FAILED");
// Stricter than the file, so that a misspelt field is caught.
for (const name of ["CreateOrderRequest", "CustomerDetails", "OrderMeta", "OrderCreateRefundRequest", "OrderEntity", "PaymentEntity", "RefundEntity"]) {
  schemas[name].additionalProperties = false;
}

const ajv = new Ajv({ strict: false, allErrors: true, validateSchema: false, logger: false });
addFormats(ajv);

/** @param {any} node */
const resolve = (node) => (node?.$ref ? spec.components[node.$ref.split("/")[2]][node.$ref.split("/")[3]] : node);

/** @type {Map<object, import("ajv").ValidateFunction>} */
const validators = new Map();

/** @param {object | undefined} schema @param {unknown} value @param {string} what @returns {string[]} */
function faults(schema, value, what) {
  if (!schema) return [`${what} is not in the specification`];
  const validate = validators.get(schema) ?? ajv.compile({ ...schema, components: { schemas } });
  validators.set(schema, validate);
  return validate(value) ? [] : [ajv.errorsText(validate.errors, { dataVar: what })];
}

/** @param {any} message */
const jsonSchema = (message) => resolve(message)?.content?.["application/json"]?.schema;

/** @param {any} operation @param {Exchange} exchange @returns {string[]} */
function check(operation, { headers, body, status, answer }) {
  if (!operation) return ["no such operation"];
  const found = faults(jsonSchema(operation.responses[status]), answer, `answer ${status}`);
  if (operation.requestBody) found.push(...faults(jsonSchema(operation.requestBody), body, "request"));
  for (const { name, in: place, required, schema } of operation.parameters.map(resolve)) {
    if (place === "header" && (required || name in headers)) found.push(...faults(schema, headers[name], name));
  }
  return found;
}

const unseen = new Set(["PGCreateOrder", "PGFetchOrder", "PGTerminateOrder", "PGOrderFetchPayments", "PGOrderCreateRefund", "PGOrderFetchRefund"]);
const problems = new Set();
const lines = readFileSync(transcriptPath, "utf8").trim().split("\n");
for (const line of lines) {
  /** @type {Exchange} */
  const exchange = JSON.parse(line);
  // The file has this call's rows, and not the call.
  if (exchange.path === "/recon") {
    for (const row of /** @type {{ data?: object[] }} */ (exchange.answer).data ?? []) {
      const page = "event_details" in row ? schemas.SettlementReconEntity : schemas.ReconEntity;
      faults(page.properties.data.items, row, "row").forEach((fault) => problems.add(`POST /recon: ${fault}`));
    }
    continue;
  }
  const route = Object.keys(spec.paths).find((path) => new RegExp(`^${path.replace(/{\w+}/g, "[^/]+")}$`).test(exchange.path));
  const operation = spec.paths[route ?? ""]?.[exchange.method.toLowerCase()];
  unseen.delete(operation?.operationId);
  check(operation, exchange).forEach((fault) => problems.add(`${exchange.method} ${route}: ${fault}`));
}
unseen.forEach((operation) => problems.add(`${operation} was never called`));
problems.forEach((problem) => console.error(problem));
console.log(`Cashfree's OpenAPI file: ${lines.length} exchanges checked, ${problems.size} problems`);
process.exitCode = problems.size ? 1 : 0;
