### Machine-made translation of en.ftl.

merchant-fallback = Pagbabayad ng kurso
test-mode = Test mode
test-mode-sandbox = Test mode: walang totoong perang sinisingil

summary-heading = Ang iyong order
item-untitled = Pagsasanay
item-quantity = Dami: { $count }
discount = Diskuwento
tax = Buwis
fee = Bayarin
total = Kabuuan
reference = Reference ng bayad
time-left = Natitirang oras para magbayad

pay-title = Suriin at magbayad
pay-text = Pagkabayad mo, ibabalik ka namin sa iyong learning portal.
pay-button = Magbayad ng { $amount }
choose-method = Piliin kung paano magbabayad
other-method = O magbayad sa ibang paraan
cancel-button = Kanselahin at bumalik sa portal
return-button = Bumalik sa portal
retry-button = Subukan muli

declined-title = Hindi natuloy ang iyong bayad
declined-text = Maaari kang sumubok muli o magkansela.
unreachable-title = Hindi namin masimulan ang iyong pagbabayad
unreachable-text = Walang siningil. Maaari kang sumubok muli o magkansela.
refused-title = Hindi matatanggap ng paraang iyon ang order na ito
refused-amount-text = Labas sa limitasyon nito ang halaga. Walang siningil.
refused-text = Hindi ito magagamit para sa order na ito. Walang siningil.
refused-no-other = Walang ibang paraan ng pagbabayad dito. Magkansela, at makipag-ugnayan sa support gamit ang reference ng bayad.
earlier-paid-title = Nabayaran mo na ang order na ito
earlier-paid-text = Hanapin muna ang iyong kurso sa portal. Magbayad lang muli kung gusto mo itong bilhin nang dalawang beses.
earlier-open-title = May isa pang bayad na isinasagawa para sa order na ito
earlier-open-text = Kung nagbayad ka na sa ibang tab o app, huwag nang magbayad muli. Kung hindi pa, maaari kang magbayad dito.

sandbox-title = Pumili ng resulta ng test
sandbox-text = Ang page na ito ay pamalit sa bangko. Piliin ang isasagot nito.
sandbox-approve = Aprubahan
sandbox-decline = Tanggihan
sandbox-delay = Aprubahan makalipas ang ilang sandali

handoff-title = Magpatuloy sa pagbabayad
handoff-method = Paraan ng pagbabayad: { $provider }
handoff-text = Magbabayad ka sa isang ligtas na pahina ng pagbabayad.
handoff-button = Pumunta sa pahina ng pagbabayad
handoff-needs-script = Kailangan ng JavaScript ng pahina ng pagbabayad. I-on ito at i-reload ang pahinang ito, o magkansela.
handoff-failed = Hindi bumukas ang page ng pagbabayad. I-reload ang page na ito para sumubok muli, o magkansela.

qr-title = I-scan para magbayad
qr-text = I-scan ang code na ito gamit ang app ng iyong bangko o wallet, at magbayad ng eksaktong { $amount }. Kusang magpapatuloy ang page na ito.
qr-label = QR code para sa iyong bayad
qr-open-app = Buksan ang iyong payment app
qr-save = I-save ang code bilang larawan
qr-save-text = Sa teleponong ito ka magbabayad? I-save ang code, saka piliin ito mula sa gallery sa scanner ng iyong payment app.

waiting-title = Kinukumpirma namin ang iyong bayad
waiting-text = Huwag nang magbayad muli. Kusang magpapatuloy ang page na ito kapag may resulta na.
waiting-leave = Maaari ka ring bumalik ngayon. Ipapaalam namin sa portal ang resulta.
closing-text = Huwag nang magbayad ngayon. Kung nakabayad ka na, ipapaalam namin ito sa portal o aayusin namin ito.
closing-untold-text = Huwag munang magbayad. Kung nakapagbayad ka na, manatili sa pahinang ito hanggang lumabas ang resulta.
held-title = Kailangan naming suriin ang iyong bayad
held-text = Hindi tugma sa iyong order ang halagang ibinayad. Huwag nang magbayad muli. Makipag-ugnayan sa support at ibigay ang reference ng bayad.

paid-title = Nakabayad ka na
paid-text = Wala ka nang kailangang bayaran. Bumalik sa portal para makita ang iyong kurso.
paid-late-text = Dumating ang iyong bayad pagkaubos ng oras. Kung wala sa portal ang iyong kurso, makipag-ugnayan sa support at ibigay ang reference ng bayad.
refunded-title = May refund ang bayad na ito
refunded-text = Naibalik na o ibinabalik pa ang kabuuan o bahagi nito. Wala ka nang kailangang bayaran dito.
too-late-title = Huli nang dumating ang iyong bayad
too-late-text = Tapos na ang order, kaya ibabalik namin ang buong halaga. Bumalik sa portal para magsimula muli.
cancelled-title = Kinansela ang bayad na ito
expired-title = Naubos na ang oras para magbayad
failed-text = Wala kaming natanggap na bayad. Bumalik sa portal para magsimula muli.
unsupported-title = Hindi namin matatanggap ang bayad na ito
unsupported-text = Walang paraan ng pagbabayad dito na tumatanggap ng halagang ito sa currency na ito. Walang siningil.

receipt-heading = Resibo
receipt-merchant = Ibinayad sa
receipt-date = Petsa
receipt-refunded = Na-refund
receipt-refunding = Pinoproseso ang refund
receipt-print = I-print ang resibo

returning-title = Ibinabalik ka sa portal
returning-text = Kung walang mangyari, gamitin ang button.
elsewhere-title = Magpatuloy sa iyong learning portal
elsewhere-text = Hindi maipakita ng browser na ito ang iyong bayad. Kung nakapagbayad ka na, huwag nang magbayad muli: lalabas ang iyong kurso sa portal sa loob ng ilang minuto.

error-refused-title = Hindi namin matanggap ang kahilingang ito
error-refused-text = Wala itong siningil sa iyo. Bumalik sa iyong learning portal at magsimula muli. Kung paulit-ulit ito, ibigay sa support ang mga detalye sa ibaba.
error-missing-title = Hindi namin mahanap ang page na ito
error-missing-text = Maaaring kulang ang link. Bumalik sa iyong learning portal at magsimula muli.
error-unavailable-title = Nagkaproblema sa aming panig
error-unavailable-text = Kung nakabayad ka na, ligtas ang iyong bayad: huwag nang magbayad muli. Subukan muli makalipas ang ilang sandali.
error-cause = Sanhi
error-request-id = ID ng kahilingan

support = Kailangan ng tulong?
link-terms = Mga tuntunin
link-refunds = Patakaran sa refund
link-privacy = Privacy
link-contact = Makipag-ugnayan
