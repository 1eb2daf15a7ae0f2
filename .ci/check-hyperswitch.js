// Usage: node check-hyperswitch.js OPENAPI_JSON TRANSCRIPT
import { checkTranscript, faults, schemas, spec } from "./openapi.js";

/** @param {object} schema */
const json = (schema) => ({ content: { "application/json": { schema } } });
/** @param {string} name */
const named = (name) => ({ $ref: `#/components/schemas/${name}` });

/** Rewrites `nullable` beside a reference, which Ajv does not take. @param {any} node */
function allowNulls(node) {
  if (typeof node !== "object" || node === null) return;
  Object.values(node).forEach(allowNulls);
  if (node.nullable && node.allOf) node.anyOf = [{ type: "null" }, { allOf: node.allOf }];
  if (node.nullable && !node.type) ["nullable", "allOf"].forEach((key) => delete node[key]);
}

// The file's known flaws: the length of ids, a minimum of 100, a payment method that is never null,
// missing statuses and events, the form of two reads, and no schema for an error or a cancellation.
for (const name of ["PaymentsCreateRequest", "PaymentsCreateResponseOpenApi", "PaymentsResponse", "RefundRequest", "RefundResponse"]) {
  const { properties } = schemas[name];
  for (const id of [properties.payment_id, properties.refund_id]) Object.assign(id ?? {}, { minLength: 1, maxLength: 64 });
  for (const amount of [properties.amount, properties.amount_capturable]) Object.assign(amount ?? {}, { minimum: 0 });
  if (properties.payment_method?.$ref) properties.payment_method = { allOf: [properties.payment_method], nullable: true };
  // Stricter than the file, so that a misspelt field is caught.
  schemas[name].additionalProperties = false;
}
schemas.IntentStatus.enum.push("conflicted", "cancelled_post_capture");
schemas.EventType.enum.push("payment_cancelled_post_capture");
// Its time range is optional as a whole.
schemas.RefundListRequest.allOf[0] = { properties: schemas.TimeRange.properties };
const { paths } = spec;
delete paths["/payments/{payment_id}"].get.requestBody;
for (const path of ["/payments/{payment_id}", "/refunds/{refund_id}"]) paths[path].get.parameters.push({ name: "force_sync" });
paths["/payments/list"].get.parameters.push({ name: "created.gte" }, { name: "created.lte" });
// Hyperswitch has documented these since the file was made.
paths["/disputes/list"].get.parameters.push({ name: "offset" }, { name: "profile_id" });
paths["/payments/list"].get.responses[200] = json(named("PaymentListResponse"));
paths["/payments/{payment_id}/cancel"].post.responses[200] = json(named("PaymentsResponse"));
const calls = Object.entries(paths).flatMap(([path, methods]) =>
  Object.entries(methods).map(([method, operation]) => {
    operation.responses = { 200: operation.responses[200], default: json({ required: ["error"] }) };
    return `${method.toUpperCase()} ${path}`;
  }),
);
allowNulls(schemas);

checkTranscript("Hyperswitch", [...calls, "POST webhook"], ({ path, body }) => (path === "webhook" ? faults(schemas.OutgoingWebhook, body, "body") : undefined));
