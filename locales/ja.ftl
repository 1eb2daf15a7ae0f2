### Machine-made translation of en.ftl.

merchant-fallback = コースのお支払い
test-mode = テストモード
test-mode-sandbox = テストモード：実際の請求は発生しません

summary-heading = ご注文内容
item-untitled = 研修
item-quantity = 数量：{ $count }
discount = 割引
tax = 税
fee = 手数料
total = 合計
reference = お支払い番号
time-left = お支払いの残り時間

pay-title = 内容を確認して支払う
pay-text = お支払い後、学習ポータルに戻ります。
pay-button = { $amount } を支払う
choose-method = お支払い方法を選択
other-method = 別の方法で支払う
cancel-button = キャンセルしてポータルに戻る
return-button = ポータルに戻る
retry-button = 再試行

declined-title = お支払いが完了しませんでした
declined-text = もう一度お試しいただくか、キャンセルしてください。
unreachable-title = お支払いを開始できませんでした
unreachable-text = 請求は発生していません。もう一度お試しいただくか、キャンセルしてください。
refused-title = そのお支払い方法はこのご注文に使えません
refused-amount-text = 金額がご利用可能な範囲外です。請求は発生していません。
refused-text = このご注文ではご利用いただけません。請求は発生していません。
refused-no-other = ほかのお支払い方法はありません。キャンセルのうえ、お支払い番号を添えてサポートにご連絡ください。
earlier-paid-title = このご注文はすでにお支払い済みです
earlier-paid-text = まずポータルでコースをご確認ください。もう一度購入する場合にのみお支払いください。
earlier-open-title = このご注文では別のお支払いが進行中です
earlier-open-text = 別のタブやアプリでお支払い済みの場合は、再度お支払いしないでください。まだの場合は、ここでお支払いいただけます。

sandbox-title = テスト結果を選択
sandbox-text = このページは銀行の代わりです。応答を選んでください。
sandbox-approve = 承認
sandbox-decline = 拒否
sandbox-delay = 遅れて承認

handoff-title = お支払いに進む
handoff-method = お支払い方法：{ $provider }
handoff-text = 安全な決済ページでお支払いいただきます。
handoff-button = 決済ページへ進む
handoff-needs-script = 決済ページには JavaScript が必要です。有効にしてこのページを再読み込みするか、キャンセルしてください。
handoff-failed = お支払いページを開けませんでした。再読み込みしてもう一度お試しいただくか、キャンセルしてください。

qr-title = スキャンして支払う
qr-text = 銀行またはウォレットのアプリでこのコードをスキャンし、{ $amount } ちょうどをお支払いください。このページは自動で切り替わります。
qr-label = お支払い用のQRコード
qr-open-app = 決済アプリを開く
qr-save = コードを画像として保存
qr-save-text = このスマートフォンでお支払いの場合は、コードを保存し、決済アプリの読み取り画面で写真から選んでください。

waiting-title = お支払いを確認しています
waiting-text = 再度のお支払いはしないでください。結果が届き次第、自動で切り替わります。
waiting-leave = 今すぐ戻ることもできます。結果はポータルにお知らせします。
closing-text = これからのお支払いはしないでください。お支払い済みの場合は、ポータルに連絡するか、こちらで対応します。
closing-untold-text = 今はお支払いをしないでください。お支払い済みの場合は、結果が表示されるまでこのページでお待ちください。
held-title = お支払いの確認が必要です
held-text = お支払い金額がご注文と一致しません。再度のお支払いはせず、お支払い番号を添えてサポートにご連絡ください。

paid-title = お支払いは完了しています
paid-text = 追加のお支払いはありません。ポータルに戻ってコースをご確認ください。
paid-late-text = お支払いは期限後に届きました。ポータルにコースが表示されない場合は、お支払い番号を添えてサポートにご連絡ください。
refunded-title = このお支払いには返金があります
refunded-text = 全額または一部が返金済み、もしくは返金手続き中です。ここでの追加のお支払いはありません。
too-late-title = お支払いが期限に間に合いませんでした
too-late-text = ご注文はすでに終了していたため、全額を返金します。ポータルに戻ってやり直してください。
cancelled-title = このお支払いはキャンセルされました
expired-title = お支払いの期限が切れました
failed-text = お支払いは受け取っていません。ポータルに戻ってやり直してください。
unsupported-title = このお支払いは受け付けられません
unsupported-text = この通貨と金額に対応するお支払い方法がありません。請求は発生していません。

receipt-heading = お支払い明細
receipt-merchant = お支払い先
receipt-date = 日付
receipt-refunded = 返金済み
receipt-refunding = 返金手続き中
receipt-print = 明細を印刷

returning-title = ポータルに戻ります
returning-text = 切り替わらない場合は、ボタンを押してください。
elsewhere-title = 学習ポータルで続けてください
elsewhere-text = このブラウザーではお支払いを表示できません。お支払い済みの場合は、再度支払わないでください。数分以内にポータルにコースが表示されます。

error-refused-title = このリクエストは受け付けられませんでした
error-refused-text = これによる請求は発生していません。学習ポータルに戻ってやり直してください。繰り返し発生する場合は、以下の情報をサポートにお伝えください。
error-missing-title = ページが見つかりません
error-missing-text = リンクが不完全な可能性があります。学習ポータルに戻ってやり直してください。
error-unavailable-title = システムで問題が発生しました
error-unavailable-text = お支払い済みの場合、お支払いは保護されています。再度のお支払いはせず、少し待ってからもう一度お試しください。
error-cause = 原因
error-request-id = リクエストID

support = お困りですか？
link-terms = 利用規約
link-refunds = 返金ポリシー
link-privacy = プライバシー
link-contact = お問い合わせ
