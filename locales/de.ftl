### Machine-made translation of en.ftl.

merchant-fallback = Kursbezahlung
test-mode = Testmodus
test-mode-sandbox = Testmodus: Es wird kein echtes Geld abgebucht

summary-heading = Ihre Bestellung
item-untitled = Schulung
item-quantity = Anzahl: { $count }
discount = Rabatt
tax = Steuer
fee = Gebühr
total = Gesamt
reference = Zahlungsreferenz
time-left = Verbleibende Zeit zum Bezahlen

pay-title = Prüfen und bezahlen
pay-text = Nach der Zahlung bringen wir Sie zu Ihrem Lernportal zurück.
pay-button = { $amount } bezahlen
choose-method = Zahlungsart wählen
other-method = Oder anders bezahlen
cancel-button = Abbrechen und zurück zum Portal
return-button = Zurück zum Portal
retry-button = Erneut versuchen

declined-title = Ihre Zahlung war nicht erfolgreich
declined-text = Sie können es erneut versuchen oder abbrechen.
unreachable-title = Wir konnten Ihre Zahlung nicht starten
unreachable-text = Es wurde nichts abgebucht. Sie können es erneut versuchen oder abbrechen.
refused-title = Diese Zahlungsart kann die Bestellung nicht annehmen
refused-amount-text = Der Betrag liegt außerhalb ihrer Grenzen. Es wurde nichts abgebucht.
refused-text = Sie ist für diese Bestellung nicht verfügbar. Es wurde nichts abgebucht.
refused-no-other = Hier gibt es keine andere Zahlungsart. Bitte brechen Sie ab und wenden Sie sich mit der Zahlungsreferenz an den Support.
earlier-paid-title = Sie haben diese Bestellung bereits bezahlt
earlier-paid-text = Suchen Sie Ihren Kurs zuerst im Portal. Zahlen Sie nur dann erneut, wenn Sie ihn zweimal kaufen möchten.
earlier-open-title = Für diese Bestellung läuft bereits eine Zahlung
earlier-open-text = Wenn Sie in einem anderen Tab oder einer App bezahlt haben, zahlen Sie nicht erneut. Andernfalls können Sie hier bezahlen.

sandbox-title = Testergebnis wählen
sandbox-text = Diese Seite ersetzt eine Bank. Wählen Sie ihre Antwort.
sandbox-approve = Genehmigen
sandbox-decline = Ablehnen
sandbox-delay = Verzögert genehmigen

handoff-title = Weiter zur Zahlung
handoff-method = Zahlungsart: { $provider }
handoff-text = Sie bezahlen auf einer sicheren Zahlungsseite.
handoff-button = Zur Zahlungsseite
handoff-needs-script = Die Zahlungsseite benötigt JavaScript. Aktivieren Sie es und laden Sie diese Seite neu, oder brechen Sie ab.
handoff-failed = Die Zahlungsseite wurde nicht geöffnet. Laden Sie diese Seite neu oder brechen Sie ab.

qr-title = Scannen und bezahlen
qr-text = Scannen Sie diesen Code mit Ihrer Bank- oder Wallet-App und zahlen Sie genau { $amount }. Danach geht es automatisch weiter.
qr-label = QR-Code für Ihre Zahlung
qr-open-app = Zahlungs-App öffnen
qr-save = Code als Bild speichern
qr-save-text = Sie zahlen mit diesem Telefon? Speichern Sie den Code und wählen Sie ihn im Scanner Ihrer Zahlungs-App aus der Galerie.

waiting-title = Wir bestätigen Ihre Zahlung
waiting-text = Bitte zahlen Sie nicht erneut. Sobald das Ergebnis vorliegt, geht es automatisch weiter.
waiting-leave = Sie können auch jetzt zurückgehen. Wir teilen dem Portal das Ergebnis mit.
closing-text = Bitte zahlen Sie jetzt nicht mehr. Falls Sie schon bezahlt haben, informieren wir das Portal oder klären den Vorgang.
closing-untold-text = Bitte zahlen Sie jetzt nicht. Wenn Sie bereits bezahlt haben, bleiben Sie auf dieser Seite, bis das Ergebnis erscheint.
held-title = Wir müssen Ihre Zahlung prüfen
held-text = Der gezahlte Betrag passt nicht zu Ihrer Bestellung. Bitte zahlen Sie nicht erneut. Wenden Sie sich mit der Zahlungsreferenz an den Support.

paid-title = Sie haben bereits bezahlt
paid-text = Es ist nichts mehr zu bezahlen. Ihren Kurs finden Sie im Portal.
paid-late-text = Ihre Zahlung ist nach Ablauf der Zeit eingegangen. Falls Ihr Kurs nicht im Portal erscheint, wenden Sie sich mit der Zahlungsreferenz an den Support.
refunded-title = Zu dieser Zahlung gibt es eine Erstattung
refunded-text = Sie wurde oder wird ganz oder teilweise erstattet. Hier ist nichts mehr zu bezahlen.
too-late-title = Ihre Zahlung kam zu spät
too-late-text = Die Bestellung war bereits beendet, daher erstatten wir Ihnen den vollen Betrag. Beginnen Sie im Portal von vorn.
cancelled-title = Diese Zahlung wurde abgebrochen
expired-title = Die Zeit zum Bezahlen ist abgelaufen
failed-text = Wir haben keine Zahlung erhalten. Beginnen Sie im Portal von vorn.
unsupported-title = Wir können diese Zahlung nicht annehmen
unsupported-text = Keine Zahlungsart hier nimmt diesen Betrag in dieser Währung an. Es wurde nichts abgebucht.

receipt-heading = Beleg
receipt-merchant = Bezahlt an
receipt-date = Datum
receipt-refunded = Erstattet
receipt-refunding = Erstattung läuft
receipt-print = Beleg drucken

returning-title = Zurück zum Portal …
returning-text = Falls nichts passiert, verwenden Sie die Schaltfläche.
elsewhere-title = Weiter in Ihrem Lernportal
elsewhere-text = Dieser Browser kann Ihre Zahlung nicht anzeigen. Wenn Sie bezahlt haben, zahlen Sie nicht erneut: Ihr Kurs sollte in wenigen Minuten im Portal erscheinen.

error-refused-title = Wir konnten diese Anfrage nicht annehmen
error-refused-text = Dafür wurde nichts abgebucht. Beginnen Sie in Ihrem Lernportal von vorn. Falls das erneut passiert, nennen Sie dem Support die folgenden Angaben.
error-missing-title = Wir konnten diese Seite nicht finden
error-missing-text = Der Link ist möglicherweise unvollständig. Beginnen Sie in Ihrem Lernportal von vorn.
error-unavailable-title = Bei uns ist ein Fehler aufgetreten
error-unavailable-text = Falls Sie bezahlt haben, ist Ihre Zahlung sicher: Bitte zahlen Sie nicht erneut. Versuchen Sie es gleich noch einmal.
error-cause = Ursache
error-request-id = Anfrage-ID

support = Brauchen Sie Hilfe?
link-terms = Bedingungen
link-refunds = Erstattungsrichtlinie
link-privacy = Datenschutz
link-contact = Kontakt
