### Machine-made translation of en.ftl.

merchant-fallback = Płatność za kurs
test-mode = Tryb testowy
test-mode-sandbox = Tryb testowy: prawdziwe pieniądze nie są pobierane

summary-heading = Twoje zamówienie
item-untitled = Szkolenie
item-quantity = Ilość: { $count }
discount = Rabat
tax = Podatek
fee = Opłata
total = Razem
reference = Numer płatności
time-left = Czas na zapłatę

pay-title = Sprawdź i zapłać
pay-text = Po zapłaceniu wrócisz do swojego portalu szkoleniowego.
pay-button = Zapłać { $amount }
choose-method = Wybierz sposób płatności
other-method = Albo zapłać inaczej
cancel-button = Anuluj i wróć do portalu
return-button = Wróć do portalu
retry-button = Spróbuj ponownie

declined-title = Płatność nie powiodła się
declined-text = Możesz spróbować ponownie lub anulować.
unreachable-title = Nie udało się rozpocząć płatności
unreachable-text = Nic nie zostało pobrane. Możesz spróbować ponownie lub anulować.
refused-title = Ten sposób płatności nie obsłuży tego zamówienia
refused-amount-text = Kwota wykracza poza jego limity. Nic nie zostało pobrane.
refused-text = Nie jest dostępny dla tego zamówienia. Nic nie zostało pobrane.
refused-no-other = Nie ma tu innego sposobu płatności. Anuluj, skontaktuj się z pomocą i podaj numer płatności.
earlier-paid-title = To zamówienie jest już opłacone
earlier-paid-text = Najpierw poszukaj kursu w portalu. Zapłać ponownie tylko wtedy, gdy chcesz kupić go dwa razy.
earlier-open-title = Trwa już inna płatność za to zamówienie
earlier-open-text = Jeśli zapłacono w innej karcie lub aplikacji, nie płać ponownie. Jeśli nie, możesz zapłacić tutaj.

sandbox-title = Wybierz wynik testu
sandbox-text = Ta strona zastępuje bank. Wybierz jego odpowiedź.
sandbox-approve = Zatwierdź
sandbox-decline = Odrzuć
sandbox-delay = Zatwierdź z opóźnieniem

handoff-title = Przejdź do płatności
handoff-method = Metoda płatności: { $provider }
handoff-text = Zapłacisz na bezpiecznej stronie płatności.
handoff-button = Przejdź do strony płatności
handoff-needs-script = Strona płatności wymaga JavaScriptu. Włącz go i odśwież tę stronę albo anuluj.
handoff-failed = Strona płatności nie otworzyła się. Odśwież tę stronę, aby spróbować ponownie, albo anuluj.

qr-title = Zeskanuj, aby zapłacić
qr-text = Zeskanuj ten kod w aplikacji banku lub portfela i zapłać dokładnie { $amount }. Strona sama przejdzie dalej.
qr-label = Kod QR Twojej płatności
qr-open-app = Otwórz aplikację płatniczą
qr-save = Zapisz kod jako obraz
qr-save-text = Płacisz tym telefonem? Zapisz kod, a potem wybierz go z galerii w skanerze aplikacji płatniczej.

waiting-title = Potwierdzamy Twoją płatność
waiting-text = Nie płać ponownie. Strona sama przejdzie dalej, gdy tylko poznamy wynik.
waiting-leave = Możesz też wrócić już teraz. Przekażemy wynik do portalu.
closing-text = Nie płać teraz. Jeśli płatność została już wykonana, powiadomimy portal lub wyjaśnimy sprawę.
closing-untold-text = Nie płać teraz. Jeśli płatność została już wykonana, pozostań na tej stronie, aż pokaże wynik.
held-title = Musimy sprawdzić Twoją płatność
held-text = Zapłacona kwota nie zgadza się z zamówieniem. Nie płać ponownie. Skontaktuj się z pomocą i podaj numer płatności.

paid-title = Zamówienie jest już opłacone
paid-text = Nie ma nic więcej do zapłaty. Wróć do portalu, aby znaleźć swój kurs.
paid-late-text = Płatność dotarła po upływie czasu. Jeśli kurs nie pojawi się w portalu, skontaktuj się z pomocą i podaj numer płatności.
refunded-title = Ta płatność jest objęta zwrotem
refunded-text = Została zwrócona w całości lub w części albo zwrot jest w toku. Nie ma tu nic więcej do zapłaty.
too-late-title = Płatność dotarła za późno
too-late-text = Zamówienie było już zakończone, więc zwracamy całą kwotę. Wróć do portalu, aby zacząć od nowa.
cancelled-title = Ta płatność została anulowana
expired-title = Czas na zapłatę minął
failed-text = Nie otrzymaliśmy płatności. Wróć do portalu, aby zacząć od nowa.
unsupported-title = Nie możemy przyjąć tej płatności
unsupported-text = Żaden dostępny sposób płatności nie obsługuje tej kwoty w tej walucie. Nic nie zostało pobrane.

receipt-heading = Potwierdzenie płatności
receipt-merchant = Odbiorca
receipt-date = Data
receipt-refunded = Zwrócono
receipt-refunding = Zwrot w toku
receipt-print = Drukuj potwierdzenie

returning-title = Wracamy do portalu
returning-text = Jeśli nic się nie dzieje, użyj przycisku.
elsewhere-title = Przejdź do portalu szkoleniowego
elsewhere-text = Ta przeglądarka nie może pokazać Twojej płatności. Jeśli płatność została wykonana, nie płać ponownie: kurs powinien pojawić się w portalu w ciągu kilku minut.

error-refused-title = Nie mogliśmy przyjąć tego żądania
error-refused-text = Nie spowodowało ono żadnego obciążenia. Wróć do portalu szkoleniowego i zacznij od nowa. Jeśli to się powtarza, przekaż pomocy poniższe dane.
error-missing-title = Nie znaleźliśmy tej strony
error-missing-text = Link może być niepełny. Wróć do portalu szkoleniowego i zacznij od nowa.
error-unavailable-title = Wystąpił błąd po naszej stronie
error-unavailable-text = Jeśli płatność została wykonana, jest bezpieczna: nie płać ponownie. Spróbuj jeszcze raz za chwilę.
error-cause = Przyczyna
error-request-id = Identyfikator żądania

support = Potrzebujesz pomocy?
link-terms = Regulamin
link-refunds = Zasady zwrotów
link-privacy = Prywatność
link-contact = Kontakt
