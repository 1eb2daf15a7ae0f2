### Machine-made translation of en.ftl.

merchant-fallback = Paiement de formation
test-mode = Mode test
test-mode-sandbox = Mode test : aucun argent réel n’est prélevé

summary-heading = Votre commande
item-untitled = Formation
item-quantity = Quantité : { $count }
discount = Remise
tax = Taxes
fee = Frais
total = Total
reference = Référence du paiement
time-left = Temps restant pour payer

pay-title = Vérifier et payer
pay-text = Une fois le paiement effectué, nous vous ramènerons à votre portail de formation.
pay-button = Payer { $amount }
choose-method = Choisissez un moyen de paiement
other-method = Ou payez autrement
cancel-button = Annuler et revenir au portail
return-button = Revenir au portail
retry-button = Réessayer

declined-title = Votre paiement n’a pas abouti
declined-text = Vous pouvez réessayer ou annuler.
unreachable-title = Nous n’avons pas pu lancer votre paiement
unreachable-text = Rien n’a été débité. Vous pouvez réessayer ou annuler.
refused-title = Ce moyen de paiement n’accepte pas cette commande
refused-amount-text = Le montant est hors de ses limites. Rien n’a été débité.
refused-text = Il n’est pas disponible pour cette commande. Rien n’a été débité.
refused-no-other = Aucun autre moyen de paiement n’est proposé ici. Annulez, puis contactez l’assistance en indiquant la référence du paiement.
earlier-paid-title = Vous avez déjà payé cette commande
earlier-paid-text = Cherchez d’abord votre formation dans le portail. Ne payez de nouveau que si vous voulez l’acheter deux fois.
earlier-open-title = Un autre paiement est en cours pour cette commande
earlier-open-text = Si vous avez payé dans un autre onglet ou une application, ne payez pas une seconde fois. Sinon, vous pouvez payer ici.

sandbox-title = Choisissez un résultat de test
sandbox-text = Cette page remplace une banque. Choisissez sa réponse.
sandbox-approve = Accepter
sandbox-decline = Refuser
sandbox-delay = Accepter après un délai

handoff-title = Passer au paiement
handoff-method = Moyen de paiement : { $provider }
handoff-text = Vous paierez sur une page de paiement sécurisée.
handoff-button = Aller à la page de paiement
handoff-needs-script = La page de paiement a besoin de JavaScript. Activez-le et rechargez cette page, ou annulez.
handoff-failed = La page de paiement ne s’est pas ouverte. Rechargez cette page pour réessayer, ou annulez.

qr-title = Scannez pour payer
qr-text = Scannez ce code avec votre application bancaire ou de paiement et payez exactement { $amount }. Cette page se mettra à jour toute seule.
qr-label = Code QR de votre paiement
qr-open-app = Ouvrir votre application de paiement
qr-save = Enregistrer le code en image
qr-save-text = Vous payez sur ce téléphone ? Enregistrez le code, puis choisissez-le dans votre galerie depuis le scanner de votre application de paiement.

waiting-title = Nous confirmons votre paiement
waiting-text = Ne payez pas une seconde fois. Cette page se mettra à jour dès que nous aurons le résultat.
waiting-leave = Vous pouvez aussi revenir maintenant. Nous transmettrons le résultat au portail.
closing-text = Ne payez plus. Si vous avez déjà payé, nous en informerons le portail ou régulariserons la situation.
closing-untold-text = Ne payez pas maintenant. Si vous avez déjà payé, restez sur cette page jusqu’à l’affichage du résultat.
held-title = Nous devons vérifier votre paiement
held-text = Le montant payé ne correspond pas à votre commande. Ne payez pas une seconde fois. Contactez l’assistance en indiquant la référence du paiement.

paid-title = Vous avez déjà payé
paid-text = Il n’y a plus rien à payer. Revenez au portail pour retrouver votre formation.
paid-late-text = Votre paiement est arrivé après la fin du délai. Si votre formation n’apparaît pas dans le portail, contactez l’assistance en indiquant la référence du paiement.
refunded-title = Ce paiement fait l’objet d’un remboursement
refunded-text = Il a été remboursé en tout ou en partie, ou est en cours de remboursement. Il n’y a plus rien à payer ici.
too-late-title = Votre paiement est arrivé trop tard
too-late-text = La commande était déjà close : nous vous remboursons intégralement. Revenez au portail pour recommencer.
cancelled-title = Ce paiement a été annulé
expired-title = Le délai de paiement est écoulé
failed-text = Nous n’avons reçu aucun paiement. Revenez au portail pour recommencer.
unsupported-title = Nous ne pouvons pas accepter ce paiement
unsupported-text = Aucun moyen de paiement proposé ici n’accepte ce montant dans cette devise. Rien n’a été débité.

receipt-heading = Reçu
receipt-merchant = Payé à
receipt-date = Date
receipt-refunded = Remboursé
receipt-refunding = Remboursement en cours
receipt-print = Imprimer le reçu

returning-title = Retour au portail en cours
returning-text = Si rien ne se passe, utilisez le bouton.
elsewhere-title = Continuez sur votre portail de formation
elsewhere-text = Ce navigateur ne peut pas afficher votre paiement. Si vous avez payé, ne payez pas à nouveau : votre formation devrait apparaître sur le portail d’ici quelques minutes.

error-refused-title = Nous n’avons pas pu accepter cette demande
error-refused-text = Elle n’a entraîné aucun débit. Revenez à votre portail de formation et recommencez. Si le problème persiste, transmettez les détails ci-dessous à l’assistance.
error-missing-title = Cette page est introuvable
error-missing-text = Le lien est peut-être incomplet. Revenez à votre portail de formation et recommencez.
error-unavailable-title = Un problème est survenu de notre côté
error-unavailable-text = Si vous avez payé, votre paiement est en sécurité : ne payez pas une seconde fois. Réessayez dans un instant.
error-cause = Cause
error-request-id = Identifiant de la demande

support = Besoin d’aide ?
link-terms = Conditions
link-refunds = Politique de remboursement
link-privacy = Confidentialité
link-contact = Contact
