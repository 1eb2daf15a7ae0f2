openapi: 3.1.0
info:
  title: Quoin's adapter protocol
  version: "1"
  description: |
    The shapes of the messages. adapter.md says what each answer commits an adapter to.
    Both sides ignore fields that they do not know, and in an answer an optional field may be null.

paths:
  /:
    post:
      operationId: call
      summary: Quoin calls the adapter, at the `url` of its settings
      parameters: &signed
        - { name: webhook-id, in: header, required: true, schema: { type: string, pattern: "^[^.]+$" } }
        - { name: webhook-timestamp, in: header, required: true, schema: { type: string, pattern: "^[0-9]+$" } }
        - { name: webhook-signature, in: header, required: true, schema: { type: string, pattern: "(^| )v1,[A-Za-z0-9+/]{43}=" } }
      requestBody:
        required: true
        content:
          application/json:
            schema:
              oneOf:
                - $ref: "#/components/schemas/DescribeCall"
                - $ref: "#/components/schemas/OpenCall"
                - $ref: "#/components/schemas/LookUpCall"
                - $ref: "#/components/schemas/CloseCall"
                - $ref: "#/components/schemas/RefundCall"
                - $ref: "#/components/schemas/LookUpRefundsCall"
                - $ref: "#/components/schemas/LookUpDisputesCall"
                - $ref: "#/components/schemas/ListCall"
      responses:
        "200":
          description: The answer that the call's `x-answer` names, or a refusal
          content:
            application/json:
              schema:
                anyOf:
                  - $ref: "#/components/schemas/Refusal"
                  - $ref: "#/components/schemas/Description"
                  - $ref: "#/components/schemas/OpenedOrder"
                  - $ref: "#/components/schemas/OrderStatus"
                  - $ref: "#/components/schemas/OneRefund"
                  - $ref: "#/components/schemas/AllRefunds"
                  - $ref: "#/components/schemas/AllDisputes"
                  - $ref: "#/components/schemas/Page"
        "400": { description: "The protocol, the sender or the operation is unknown" }
        "401": { description: "The signature is missing, wrong or stale" }
        "429":
          description: Too many calls
          headers:
            Retry-After: { schema: { type: integer }, description: Seconds }
        default: { description: "The result is unknown, and Quoin asks again" }

webhooks:
  notice:
    post:
      operationId: notice
      summary: The adapter tells Quoin to ask again, at the `notice_url` of an `open` call
      parameters: *signed
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/Notice" }
      responses:
        "200": { description: It is stored }
        "400": { description: It is no notice }
        "401": { description: "The signature is missing, wrong or stale" }
        default: { description: Send it again later }

components:
  schemas:
    Reference: { type: string, pattern: "^[A-Z0-9]{20,22}$" }
    Id: { type: string, pattern: "^[!-~]{1,100}$", description: The provider's }
    Amount: { type: string, pattern: "^[0-9]+(\\.[0-9]+)?$" }
    Currency: { type: string, pattern: "^[A-Z]{3}$" }
    Time: { type: string, format: date-time }
    Url: { type: string, pattern: "^https?://", description: "A hand-off must be https, except to this machine in test mode" }

    Money:
      type: object
      required: [amount, currency]
      properties:
        amount: { $ref: "#/components/schemas/Amount" }
        currency: { $ref: "#/components/schemas/Currency" }

    Call:
      type: object
      required: [protocol, sender, operation]
      properties:
        protocol: { const: 1 }
        sender: { const: quoin }
        drill: { const: timeout, description: Only from `quoin try-adapter` }

    OrderCall:
      allOf: [$ref: "#/components/schemas/Call"]
      required: [reference]
      properties:
        reference: { $ref: "#/components/schemas/Reference" }
        id: { $ref: "#/components/schemas/Id" }

    DescribeCall:
      x-answer: Description
      allOf: [$ref: "#/components/schemas/Call"]
      properties: { operation: { const: describe } }

    OpenCall:
      x-answer: OpenedOrder
      allOf: [$ref: "#/components/schemas/Call", $ref: "#/components/schemas/Money"]
      required: [reference, description, customer, expires_at, return_url, notice_url]
      properties:
        operation: { const: open }
        reference: { $ref: "#/components/schemas/Reference" }
        description: { type: string, minLength: 1, maxLength: 200 }
        customer:
          type: object
          properties:
            name: { type: string }
            email: { type: string }
            phone: { type: string }
        locale: { type: string }
        expires_at: { $ref: "#/components/schemas/Time" }
        return_url: { $ref: "#/components/schemas/Url" }
        notice_url: { $ref: "#/components/schemas/Url" }

    LookUpCall:
      x-answer: OrderStatus
      allOf: [$ref: "#/components/schemas/OrderCall"]
      properties: { operation: { const: look_up } }

    CloseCall:
      x-answer: OrderStatus
      allOf: [$ref: "#/components/schemas/OrderCall"]
      properties: { operation: { const: close } }

    RefundCall:
      x-answer: OneRefund
      allOf: [$ref: "#/components/schemas/OrderCall", $ref: "#/components/schemas/Money"]
      required: [refund_reference]
      properties:
        operation: { const: refund }
        refund_reference: { $ref: "#/components/schemas/Reference" }

    LookUpRefundsCall:
      x-answer: AllRefunds
      allOf: [$ref: "#/components/schemas/OrderCall"]
      properties: { operation: { const: look_up_refunds } }

    LookUpDisputesCall:
      x-answer: AllDisputes
      allOf: [$ref: "#/components/schemas/OrderCall"]
      properties: { operation: { const: look_up_disputes } }

    ListCall:
      x-answer: Page
      allOf: [$ref: "#/components/schemas/Call"]
      required: [from, until]
      properties:
        operation: { const: list }
        from: { $ref: "#/components/schemas/Time" }
        until: { $ref: "#/components/schemas/Time" }
        cursor: { type: string }

    Answer:
      type: object
      required: [mode]
      properties:
        mode: { enum: [test, live] }

    OrderAnswer:
      allOf: [$ref: "#/components/schemas/Answer"]
      required: [reference]
      properties:
        reference: { $ref: "#/components/schemas/Reference" }

    Refusal:
      description: A certain no. Nothing was done, and nothing will be.
      allOf: [$ref: "#/components/schemas/OrderAnswer"]
      required: [refused]
      properties:
        refused: { enum: [amount, account, balance, conflict, unknown_order, other] }

    Description:
      allOf: [$ref: "#/components/schemas/Answer"]
      required: [protocol, currencies, abilities]
      properties:
        protocol: { const: 1 }
        currencies: { type: array, minItems: 1, items: { $ref: "#/components/schemas/Currency" } }
        abilities: { type: array, items: { enum: [close, refund, disputes, list, notices] } }
        calls_per_minute:
          description: By operation
          type: [object, "null"]
          additionalProperties: { type: integer, minimum: 1 }

    OpenedOrder:
      allOf: [$ref: "#/components/schemas/OrderAnswer", $ref: "#/components/schemas/Money"]
      properties:
        id: { anyOf: [$ref: "#/components/schemas/Id", type: "null"] }
        handoff:
          description: Left out only if the order is paid or closed
          oneOf:
            - type: "null"
            - type: object
              required: [type, url]
              properties:
                type: { const: redirect }
                url: { $ref: "#/components/schemas/Url" }
            - type: object
              required: [type, url, fields]
              properties:
                type: { const: form }
                url: { $ref: "#/components/schemas/Url" }
                fields: { type: object, maxProperties: 200, additionalProperties: { type: string } }
            - type: object
              required: [type, text]
              properties:
                type: { const: qr }
                text: { type: string, minLength: 1, maxLength: 2000 }

    OrderStatus:
      allOf: [$ref: "#/components/schemas/OrderAnswer"]
      required: [status]
      properties:
        status: { enum: [unpaid, pending, paid, closed] }
        charges:
          description: Oldest first. There are some if it is paid, and otherwise none.
          type: [array, "null"]
          items:
            allOf: [$ref: "#/components/schemas/Money"]
            required: [id]
            properties:
              id: { $ref: "#/components/schemas/Id" }
      if: { properties: { status: { const: paid } } }
      then: { required: [charges], properties: { charges: { type: array, minItems: 1 } } }
      else: { properties: { charges: { maxItems: 0 } } }

    Refund:
      allOf: [$ref: "#/components/schemas/Money"]
      required: [id, status]
      properties:
        id: { $ref: "#/components/schemas/Id" }
        refund_reference: { anyOf: [$ref: "#/components/schemas/Reference", type: "null"] }
        status: { enum: [pending, succeeded, failed] }

    OneRefund:
      allOf: [$ref: "#/components/schemas/OrderAnswer"]
      required: [refund]
      properties:
        refund: { allOf: [$ref: "#/components/schemas/Refund"], required: [refund_reference] }

    AllRefunds:
      allOf: [$ref: "#/components/schemas/OrderAnswer"]
      required: [refunds]
      properties:
        refunds: { type: array, items: { $ref: "#/components/schemas/Refund" } }

    AllDisputes:
      allOf: [$ref: "#/components/schemas/OrderAnswer"]
      required: [disputes]
      properties:
        disputes:
          type: array
          items:
            allOf: [$ref: "#/components/schemas/Money"]
            required: [id, status]
            properties:
              id: { $ref: "#/components/schemas/Id" }
              status: { enum: [open, won, lost] }
              respond_by: { anyOf: [$ref: "#/components/schemas/Time", type: "null"] }

    Page:
      allOf: [$ref: "#/components/schemas/Answer"]
      required: [movements]
      properties:
        cursor: { type: [string, "null"], description: Left out on the last page }
        movements:
          type: array
          items:
            allOf: [$ref: "#/components/schemas/Money"]
            required: [type, id, at]
            properties:
              type: { enum: [charge, refund, pending_refund, dispute] }
              id: { $ref: "#/components/schemas/Id" }
              at: { $ref: "#/components/schemas/Time" }
              reference: { type: [string, "null"] }
              refund_reference: { type: [string, "null"] }
              fee: { anyOf: [$ref: "#/components/schemas/Amount", type: "null"] }
              payout:
                type: [object, "null"]
                required: [id, at]
                properties:
                  id: { $ref: "#/components/schemas/Id" }
                  at: { $ref: "#/components/schemas/Time" }
                  bank_reference: { anyOf: [$ref: "#/components/schemas/Id", type: "null"] }

    Notice:
      type: object
      required: [protocol, sender, operation, reference, about]
      properties:
        protocol: { const: 1 }
        sender: { const: adapter }
        operation: { const: notice }
        reference: { $ref: "#/components/schemas/Reference" }
        about: { enum: [payment, refund, dispute] }
