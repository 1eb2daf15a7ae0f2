### Machine-made translation of en.ftl.

merchant-fallback = Pago del curso
test-mode = Modo de prueba
test-mode-sandbox = Modo de prueba: no se cobra dinero real

summary-heading = Su pedido
item-untitled = Formación
item-quantity = Cantidad: { $count }
discount = Descuento
tax = Impuestos
fee = Comisión
total = Total
reference = Referencia del pago
time-left = Tiempo restante para pagar

pay-title = Revisar y pagar
pay-text = Cuando haya pagado, le llevaremos de vuelta a su portal de formación.
pay-button = Pagar { $amount }
choose-method = Elija cómo pagar
other-method = O pague de otra forma
cancel-button = Cancelar y volver al portal
return-button = Volver al portal
retry-button = Intentar de nuevo

declined-title = Su pago no se ha completado
declined-text = Puede intentarlo de nuevo o cancelar.
unreachable-title = No hemos podido iniciar su pago
unreachable-text = No se ha cobrado nada. Puede intentarlo de nuevo o cancelar.
refused-title = Ese método de pago no admite este pedido
refused-amount-text = El importe está fuera de sus límites. No se ha cobrado nada.
refused-text = No está disponible para este pedido. No se ha cobrado nada.
refused-no-other = Aquí no hay otra forma de pagar. Cancele y contacte con soporte indicando la referencia del pago.
earlier-paid-title = Ya ha pagado este pedido
earlier-paid-text = Busque primero su curso en el portal. Vuelva a pagar solo si quiere comprarlo dos veces.
earlier-open-title = Hay otro pago en curso para este pedido
earlier-open-text = Si ha pagado en otra pestaña o aplicación, no vuelva a pagar. Si no lo ha hecho, puede pagar aquí.

sandbox-title = Elija un resultado de prueba
sandbox-text = Esta página sustituye a un banco. Elija su respuesta.
sandbox-approve = Aprobar
sandbox-decline = Rechazar
sandbox-delay = Aprobar con retraso

handoff-title = Continuar al pago
handoff-method = Método de pago: { $provider }
handoff-text = Pagará en una página de pago segura.
handoff-button = Ir a la página de pago
handoff-needs-script = La página de pago necesita JavaScript. Actívelo y recargue esta página, o cancele.
handoff-failed = La página de pago no se ha abierto. Vuelva a cargar esta página para intentarlo de nuevo, o cancele.

qr-title = Escanee para pagar
qr-text = Escanee este código con la aplicación de su banco o billetera y pague exactamente { $amount }. Esta página avanzará sola.
qr-label = Código QR de su pago
qr-open-app = Abrir su aplicación de pago
qr-save = Guardar el código como imagen
qr-save-text = ¿Paga con este teléfono? Guarde el código y elíjalo de su galería en el escáner de su aplicación de pago.

waiting-title = Estamos confirmando su pago
waiting-text = No vuelva a pagar. Esta página avanzará sola en cuanto tengamos el resultado.
waiting-leave = También puede volver ahora. Comunicaremos el resultado al portal.
closing-text = No pague ahora. Si ya ha pagado, avisaremos al portal o lo solucionaremos.
closing-untold-text = No pague ahora. Si ya pagó, permanezca en esta página hasta que muestre el resultado.
held-title = Tenemos que revisar su pago
held-text = El importe pagado no coincide con su pedido. No vuelva a pagar. Contacte con soporte e indique la referencia del pago.

paid-title = Ya ha pagado
paid-text = No queda nada por pagar. Vuelva al portal para ver su curso.
paid-late-text = Su pago llegó después de agotarse el tiempo. Si su curso no aparece en el portal, contacte con soporte e indique la referencia del pago.
refunded-title = Este pago tiene un reembolso
refunded-text = Se ha reembolsado o se está reembolsando total o parcialmente. Aquí no queda nada por pagar.
too-late-title = Su pago llegó demasiado tarde
too-late-text = El pedido ya había finalizado, así que le reembolsaremos todo el importe. Vuelva al portal para empezar de nuevo.
cancelled-title = Este pago se ha cancelado
expired-title = Se agotó el tiempo para pagar
failed-text = No hemos recibido ningún pago. Vuelva al portal para empezar de nuevo.
unsupported-title = No podemos aceptar este pago
unsupported-text = Ningún método de pago disponible admite este importe en esta moneda. No se ha cobrado nada.

receipt-heading = Recibo
receipt-merchant = Pagado a
receipt-date = Fecha
receipt-refunded = Reembolsado
receipt-refunding = Reembolso en curso
receipt-print = Imprimir el recibo

returning-title = Volviendo al portal
returning-text = Si no ocurre nada, use el botón.
elsewhere-title = Continúe en su portal de formación
elsewhere-text = Este navegador no puede mostrar su pago. Si ya pagó, no vuelva a pagar: su curso debería aparecer en el portal en unos minutos.

error-refused-title = No hemos podido aceptar esta solicitud
error-refused-text = No se le ha cobrado nada por ella. Vuelva a su portal de formación y empiece de nuevo. Si se repite, facilite a soporte los datos siguientes.
error-missing-title = No encontramos esta página
error-missing-text = Puede que el enlace esté incompleto. Vuelva a su portal de formación y empiece de nuevo.
error-unavailable-title = Algo ha fallado por nuestra parte
error-unavailable-text = Si ha pagado, su pago está a salvo: no vuelva a pagar. Inténtelo de nuevo en un momento.
error-cause = Causa
error-request-id = ID de la solicitud

support = ¿Necesita ayuda?
link-terms = Condiciones
link-refunds = Política de reembolso
link-privacy = Privacidad
link-contact = Contacto
