// Usage: node check-cashfree.js OPENAPI_JSON TRANSCRIPT
import { checkTranscript, faults, schemas } from "./openapi.js";

// The file's known flaws: a phone with "+" may be longer, and a refund may have FAILED.
for (const customer of [schemas.CustomerDetails, schemas.CustomerDetailsResponse]) {
  customer.properties.customer_phone = { type: "string", pattern: "^([0-9]{10}|\\+[0-9]{9,15})$" };
}
schemas.RefundEntity.properties.refund_status.enum.push("FAILED");
// Stricter than the file, so that a misspelt field is caught.
for (const name of ["CreateOrderRequest", "CustomerDetails", "OrderMeta", "OrderCreateRefundRequest", "OrderEntity", "PaymentEntity", "RefundEntity"]) {
  schemas[name].additionalProperties = false;
}

const order = "/orders/{order_id}";
const needed = ["POST /orders", `GET ${order}`, `PATCH ${order}`, `GET ${order}/payments`, `POST ${order}/refunds`, `GET ${order}/refunds/{refund_id}`];
checkTranscript("Cashfree", needed, ({ path, answer }) => {
  // The file has this call's rows, and not the call.
  if (path !== "/recon") return undefined;
  // One test spoils a row on purpose.
  const rows = /** @type {any[]} */ (answer.data ?? []).filter((row) => row.event_amount !== "null,");
  return rows.flatMap((row) => {
    const page = "event_details" in row ? schemas.SettlementReconEntity : schemas.ReconEntity;
    return faults(page.properties.data.items, row, "row");
  });
});
