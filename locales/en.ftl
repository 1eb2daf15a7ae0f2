merchant-fallback = Course checkout
test-mode = Test mode
test-mode-sandbox = Test mode: no real money is taken

summary-heading = Your order
item-untitled = Training
item-quantity = Quantity: { $count }
discount = Discount
tax = Tax
fee = Fee
total = Total
reference = Payment reference
time-left = Time left to pay

pay-title = Review and pay
pay-text = When you have paid, we will take you back to your learning portal.
pay-button = Pay { $amount }
choose-method = Choose how to pay
other-method = Or pay another way
cancel-button = Cancel and return to the portal
return-button = Return to the portal
retry-button = Try again

declined-title = Your payment did not go through
declined-text = You can try again or cancel.
unreachable-title = We could not start your payment
unreachable-text = Nothing has been charged. You can try again or cancel.
refused-title = That payment method cannot take this order
refused-amount-text = The amount is outside its limits. Nothing has been charged.
refused-text = It is not available for this order. Nothing has been charged.
refused-no-other = There is no other way to pay here. Please cancel, and contact support with the payment reference.
earlier-paid-title = You have already paid for this order
earlier-paid-text = Look for your course in the portal first. Pay again only if you mean to buy it twice.
earlier-open-title = Another payment for this order is under way
earlier-open-text = If you have paid in another tab or app, do not pay again. If you have not, you can pay here.

sandbox-title = Choose a test result
sandbox-text = This page stands in for a bank. Pick what it should answer.
sandbox-approve = Approve
sandbox-decline = Decline
sandbox-delay = Approve after a delay

handoff-title = Continue to payment
handoff-method = Payment method: { $provider }
handoff-text = You will pay on a secure payment page.
handoff-button = Go to the payment page
handoff-needs-script = The payment page needs JavaScript. Turn it on and reload this page, or cancel.
handoff-failed = The payment page did not open. Reload this page to try again, or cancel.

qr-title = Scan to pay
qr-text = Scan this code with your bank or wallet app, and pay exactly { $amount }. This page moves on by itself.
qr-label = QR code for your payment
qr-open-app = Open your payment app
qr-save = Save the code as an image
qr-save-text = Paying on this phone? Save the code, then pick it from your gallery in your payment app’s scanner.

waiting-title = We are confirming your payment
waiting-text = Please do not pay again. This page moves on by itself as soon as we have the result.
waiting-leave = You can also go back now. We will tell the portal the result.
closing-text = Please do not pay now. If you have already paid, we will tell the portal or put it right.
closing-untold-text = Please do not pay now. If you have already paid, stay on this page until it shows the result.
held-title = We need to check your payment
held-text = The amount paid does not match your order. Please do not pay again. Contact support and quote the payment reference.

paid-title = You have already paid
paid-text = There is nothing more to pay. Return to the portal to find your course.
paid-late-text = Your payment arrived after the time ran out. If your course does not appear in the portal, contact support and quote the payment reference.
refunded-title = This payment has a refund
refunded-text = All or part of it has been refunded, or is being refunded. There is nothing more to pay here.
too-late-title = Your payment arrived too late
too-late-text = The order had already ended, so we are refunding you in full. Return to the portal to start again.
cancelled-title = This payment was cancelled
expired-title = The time to pay ran out
failed-text = We have received no payment. Return to the portal to start again.
unsupported-title = We cannot take this payment
unsupported-text = No payment method here can take this amount in this currency. Nothing has been charged.

receipt-heading = Receipt
receipt-merchant = Paid to
receipt-date = Date
receipt-refunded = Refunded
receipt-refunding = Refund under way
receipt-print = Print the receipt

returning-title = Taking you back to the portal
returning-text = If nothing happens, use the button.
elsewhere-title = Go on in your learning portal
elsewhere-text = This browser cannot show your payment. If you have paid, do not pay again: your course should appear in the portal within a few minutes.

error-refused-title = We could not accept this request
error-refused-text = It has not charged you anything. Go back to your learning portal and start again. If this keeps happening, give support the details below.
error-missing-title = We could not find this page
error-missing-text = The link may be incomplete. Go back to your learning portal and start again.
error-unavailable-title = Something went wrong on our side
error-unavailable-text = If you have paid, your payment is safe: please do not pay again. Try this page again in a moment.
error-cause = Cause
error-request-id = Request ID

support = Need help?
link-terms = Terms
link-refunds = Refund policy
link-privacy = Privacy
link-contact = Contact
