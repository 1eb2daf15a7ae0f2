### Machine-made translation of en.ftl.

merchant-fallback = Pagamento del corso
test-mode = Modalità di prova
test-mode-sandbox = Modalità di prova: non viene addebitato denaro reale

summary-heading = Il tuo ordine
item-untitled = Formazione
item-quantity = Quantità: { $count }
discount = Sconto
tax = Imposte
fee = Commissione
total = Totale
reference = Riferimento del pagamento
time-left = Tempo rimasto per pagare

pay-title = Controlla e paga
pay-text = Dopo il pagamento ti riporteremo al tuo portale di formazione.
pay-button = Paga { $amount }
choose-method = Scegli come pagare
other-method = Oppure paga in un altro modo
cancel-button = Annulla e torna al portale
return-button = Torna al portale
retry-button = Riprova

declined-title = Il pagamento non è andato a buon fine
declined-text = Puoi riprovare o annullare.
unreachable-title = Non è stato possibile avviare il pagamento
unreachable-text = Non è stato addebitato nulla. Puoi riprovare o annullare.
refused-title = Quel metodo di pagamento non accetta questo ordine
refused-amount-text = L’importo è fuori dai suoi limiti. Non è stato addebitato nulla.
refused-text = Non è disponibile per questo ordine. Non è stato addebitato nulla.
refused-no-other = Qui non ci sono altri modi per pagare. Annulla e contatta l’assistenza indicando il riferimento del pagamento.
earlier-paid-title = Hai già pagato questo ordine
earlier-paid-text = Cerca prima il tuo corso nel portale. Paga di nuovo solo se vuoi acquistarlo due volte.
earlier-open-title = È in corso un altro pagamento per questo ordine
earlier-open-text = Se hai pagato in un’altra scheda o app, non pagare di nuovo. Altrimenti puoi pagare qui.

sandbox-title = Scegli un esito di prova
sandbox-text = Questa pagina sostituisce una banca. Scegli la sua risposta.
sandbox-approve = Approva
sandbox-decline = Rifiuta
sandbox-delay = Approva in ritardo

handoff-title = Procedi al pagamento
handoff-method = Metodo di pagamento: { $provider }
handoff-text = Pagherai su una pagina di pagamento sicura.
handoff-button = Vai alla pagina di pagamento
handoff-needs-script = La pagina di pagamento richiede JavaScript. Attivalo e ricarica questa pagina, oppure annulla.
handoff-failed = La pagina di pagamento non si è aperta. Ricarica questa pagina per riprovare, oppure annulla.

qr-title = Inquadra per pagare
qr-text = Inquadra questo codice con l’app della tua banca o del tuo wallet e paga esattamente { $amount }. La pagina proseguirà da sola.
qr-label = Codice QR del tuo pagamento
qr-open-app = Apri la tua app di pagamento
qr-save = Salva il codice come immagine
qr-save-text = Paghi con questo telefono? Salva il codice, poi sceglilo dalla galleria nello scanner della tua app di pagamento.

waiting-title = Stiamo confermando il pagamento
waiting-text = Non pagare di nuovo. La pagina proseguirà da sola appena avremo l’esito.
waiting-leave = Puoi anche tornare indietro ora. Comunicheremo l’esito al portale.
closing-text = Non pagare ora. Se hai già pagato, avviseremo il portale o sistemeremo la cosa.
closing-untold-text = Non pagare ora. Se hai già pagato, resta su questa pagina finché non mostra l’esito.
held-title = Dobbiamo verificare il pagamento
held-text = L’importo pagato non corrisponde all’ordine. Non pagare di nuovo. Contatta l’assistenza indicando il riferimento del pagamento.

paid-title = Hai già pagato
paid-text = Non c’è altro da pagare. Torna al portale per trovare il tuo corso.
paid-late-text = Il pagamento è arrivato dopo la scadenza. Se il corso non compare nel portale, contatta l’assistenza indicando il riferimento del pagamento.
refunded-title = Per questo pagamento c’è un rimborso
refunded-text = È stato rimborsato in tutto o in parte, oppure il rimborso è in corso. Qui non c’è altro da pagare.
too-late-title = Il pagamento è arrivato troppo tardi
too-late-text = L’ordine era già chiuso, quindi ti rimborsiamo l’intero importo. Torna al portale per ricominciare.
cancelled-title = Questo pagamento è stato annullato
expired-title = Il tempo per pagare è scaduto
failed-text = Non abbiamo ricevuto alcun pagamento. Torna al portale per ricominciare.
unsupported-title = Non possiamo accettare questo pagamento
unsupported-text = Nessun metodo di pagamento disponibile accetta questo importo in questa valuta. Non è stato addebitato nulla.

receipt-heading = Ricevuta
receipt-merchant = Pagato a
receipt-date = Data
receipt-refunded = Rimborsato
receipt-refunding = Rimborso in corso
receipt-print = Stampa la ricevuta

returning-title = Ritorno al portale in corso
returning-text = Se non succede nulla, usa il pulsante.
elsewhere-title = Prosegui nel tuo portale di formazione
elsewhere-text = Questo browser non può mostrare il tuo pagamento. Se hai pagato, non pagare di nuovo: il corso dovrebbe comparire nel portale entro pochi minuti.

error-refused-title = Non è stato possibile accettare la richiesta
error-refused-text = Non ha comportato alcun addebito. Torna al tuo portale di formazione e ricomincia. Se succede ancora, comunica all’assistenza i dati qui sotto.
error-missing-title = Pagina non trovata
error-missing-text = Il link potrebbe essere incompleto. Torna al tuo portale di formazione e ricomincia.
error-unavailable-title = Si è verificato un problema da parte nostra
error-unavailable-text = Se hai pagato, il pagamento è al sicuro: non pagare di nuovo. Riprova tra un momento.
error-cause = Causa
error-request-id = ID della richiesta

support = Serve aiuto?
link-terms = Termini
link-refunds = Politica di rimborso
link-privacy = Privacy
link-contact = Contatti
