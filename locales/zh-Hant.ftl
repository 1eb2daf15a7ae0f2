### Machine-made translation of en.ftl.

merchant-fallback = 課程付款
test-mode = 測試模式
test-mode-sandbox = 測試模式：不會實際扣款

summary-heading = 您的訂單
item-untitled = 培訓
item-quantity = 數量：{ $count }
discount = 折扣
tax = 稅金
fee = 手續費
total = 總計
reference = 付款編號
time-left = 剩餘付款時間

pay-title = 確認並付款
pay-text = 付款後，我們會帶您返回學習入口網站。
pay-button = 支付 { $amount }
choose-method = 選擇付款方式
other-method = 或使用其他方式付款
cancel-button = 取消並返回入口網站
return-button = 返回入口網站
retry-button = 再試一次

declined-title = 付款未成功
declined-text = 您可以再試一次或取消。
unreachable-title = 無法開始付款
unreachable-text = 尚未扣款。您可以再試一次或取消。
refused-title = 該付款方式無法受理此訂單
refused-amount-text = 金額超出其限額範圍。尚未扣款。
refused-text = 此訂單無法使用該方式。尚未扣款。
refused-no-other = 這裡沒有其他付款方式。請取消，然後聯絡客服並提供付款編號。
earlier-paid-title = 您已為此訂單付款
earlier-paid-text = 請先在入口網站尋找您的課程。僅在需要再次購買時才付款。
earlier-open-title = 此訂單已有另一筆付款正在進行
earlier-open-text = 如果您已在其他分頁或應用程式付款，請勿重複付款。如果尚未付款，可以在這裡付款。

sandbox-title = 選擇測試結果
sandbox-text = 此頁面用來模擬銀行。請選擇它的回覆。
sandbox-approve = 核准
sandbox-decline = 拒絕
sandbox-delay = 延遲後核准

handoff-title = 前往付款
handoff-method = 付款方式：{ $provider }
handoff-text = 您將在安全的付款頁面上付款。
handoff-button = 前往付款頁面
handoff-needs-script = 付款頁面需要 JavaScript。請啟用後重新載入此頁面，或取消付款。
handoff-failed = 付款頁面未能開啟。請重新載入此頁面再試一次，或取消付款。

qr-title = 掃碼付款
qr-text = 請用銀行或錢包應用程式掃描此碼，並準確支付 { $amount }。此頁面會自動跳轉。
qr-label = 付款 QR 碼
qr-open-app = 開啟付款應用程式
qr-save = 將 QR 碼儲存為圖片
qr-save-text = 用這支手機付款？請儲存 QR 碼，然後在付款應用程式的掃描畫面從相簿中選取。

waiting-title = 正在確認您的付款
waiting-text = 請勿重複付款。收到結果後，此頁面會自動跳轉。
waiting-leave = 您也可以現在返回。我們會把結果告知入口網站。
closing-text = 請不要再付款。如果您已付款，我們會通知入口網站或妥善處理。
closing-untold-text = 請不要現在付款。如果您已付款，請留在此頁面，直到顯示結果。
held-title = 我們需要核對您的付款
held-text = 付款金額與訂單不符。請勿重複付款。請聯絡客服並提供付款編號。

paid-title = 您已付款
paid-text = 無需再付款。請返回入口網站查看您的課程。
paid-late-text = 您的付款在逾時後才送達。如果入口網站沒有顯示課程，請聯絡客服並提供付款編號。
refunded-title = 此付款有退款
refunded-text = 已全額或部分退款，或正在退款。此處無需再付款。
too-late-title = 您的付款太晚送達
too-late-text = 訂單已經結束，我們將全額退款。請返回入口網站重新開始。
cancelled-title = 此付款已取消
expired-title = 付款時間已過
failed-text = 我們沒有收到付款。請返回入口網站重新開始。
unsupported-title = 我們無法受理此付款
unsupported-text = 這裡沒有支援此幣別和金額的付款方式。尚未扣款。

receipt-heading = 收據
receipt-merchant = 收款方
receipt-date = 日期
receipt-refunded = 已退款
receipt-refunding = 退款處理中
receipt-print = 列印收據

returning-title = 正在返回入口網站
returning-text = 如果沒有反應，請按下按鈕。
elsewhere-title = 請在學習入口網站繼續
elsewhere-text = 此瀏覽器無法顯示您的付款。如果您已付款，請勿重複付款：課程應會在幾分鐘內出現在入口網站。

error-refused-title = 無法受理此請求
error-refused-text = 此請求未產生扣款。請返回學習入口網站重新開始。如果問題持續發生，請將以下資訊提供給客服。
error-missing-title = 找不到此頁面
error-missing-text = 連結可能不完整。請返回學習入口網站重新開始。
error-unavailable-title = 我們這邊發生問題
error-unavailable-text = 如果您已付款，款項是安全的，請勿重複付款。請稍後再試。
error-cause = 原因
error-request-id = 請求 ID

support = 需要協助嗎？
link-terms = 條款
link-refunds = 退款政策
link-privacy = 隱私權
link-contact = 聯絡我們
