### Machine-made translation of en.ftl.

merchant-fallback = 课程付款
test-mode = 测试模式
test-mode-sandbox = 测试模式：不会产生真实扣款

summary-heading = 您的订单
item-untitled = 培训
item-quantity = 数量：{ $count }
discount = 折扣
tax = 税费
fee = 手续费
total = 合计
reference = 付款编号
time-left = 剩余付款时间

pay-title = 核对并付款
pay-text = 付款后，我们会带您返回学习门户。
pay-button = 支付 { $amount }
choose-method = 选择付款方式
other-method = 或使用其他方式付款
cancel-button = 取消并返回门户
return-button = 返回门户
retry-button = 重试

declined-title = 付款未成功
declined-text = 您可以重试或取消。
unreachable-title = 无法发起付款
unreachable-text = 尚未扣款。您可以重试或取消。
refused-title = 该付款方式无法受理此订单
refused-amount-text = 金额超出其限额范围。尚未扣款。
refused-text = 此订单无法使用该方式。尚未扣款。
refused-no-other = 这里没有其他付款方式。请取消，然后联系客服并提供付款编号。
earlier-paid-title = 您已为此订单付款
earlier-paid-text = 请先在门户中查找您的课程。仅在需要再次购买时才付款。
earlier-open-title = 此订单已有另一笔付款正在进行
earlier-open-text = 如果您已在其他标签页或应用中付款，请勿重复付款。如果尚未付款，可以在这里付款。

sandbox-title = 选择测试结果
sandbox-text = 此页面用于模拟银行。请选择它的答复。
sandbox-approve = 批准
sandbox-decline = 拒绝
sandbox-delay = 延迟后批准

handoff-title = 前往付款
handoff-method = 付款方式：{ $provider }
handoff-text = 您将在安全的付款页面上付款。
handoff-button = 前往付款页面
handoff-needs-script = 付款页面需要 JavaScript。请启用后重新加载此页面，或取消付款。
handoff-failed = 付款页面未能打开。请刷新此页面重试，或取消付款。

qr-title = 扫码付款
qr-text = 请用银行或钱包应用扫描此码，并准确支付 { $amount }。此页面会自动跳转。
qr-label = 付款二维码
qr-open-app = 打开付款应用
qr-save = 将二维码保存为图片
qr-save-text = 用这部手机付款？请保存二维码，然后在付款应用的扫码界面从相册中选择。

waiting-title = 正在确认您的付款
waiting-text = 请勿重复付款。收到结果后，此页面会自动跳转。
waiting-leave = 您也可以现在返回。我们会把结果告知门户。
closing-text = 请不要再付款。如果您已付款，我们会通知门户或妥善处理。
closing-untold-text = 请不要现在付款。如果您已付款，请留在此页面，直到显示结果。
held-title = 我们需要核对您的付款
held-text = 付款金额与订单不符。请勿重复付款。请联系客服并提供付款编号。

paid-title = 您已付款
paid-text = 无需再付款。请返回门户查看您的课程。
paid-late-text = 您的付款在超时后才到账。如果门户中没有显示课程，请联系客服并提供付款编号。
refunded-title = 此付款有退款
refunded-text = 已全部或部分退款，或正在退款。此处无需再付款。
too-late-title = 您的付款到账太晚
too-late-text = 订单已经结束，我们将全额退款。请返回门户重新开始。
cancelled-title = 此付款已取消
expired-title = 付款时间已过
failed-text = 我们没有收到付款。请返回门户重新开始。
unsupported-title = 我们无法受理此付款
unsupported-text = 这里没有支持该币种和金额的付款方式。尚未扣款。

receipt-heading = 收据
receipt-merchant = 收款方
receipt-date = 日期
receipt-refunded = 已退款
receipt-refunding = 退款处理中
receipt-print = 打印收据

returning-title = 正在返回门户
returning-text = 如果没有反应，请点击按钮。
elsewhere-title = 请在学习门户中继续
elsewhere-text = 此浏览器无法显示您的付款。如果您已付款，请勿重复付款：课程应会在几分钟内出现在门户中。

error-refused-title = 无法受理此请求
error-refused-text = 此请求未产生扣款。请返回学习门户重新开始。如果问题持续出现，请将以下信息提供给客服。
error-missing-title = 找不到此页面
error-missing-text = 链接可能不完整。请返回学习门户重新开始。
error-unavailable-title = 我们这边出了问题
error-unavailable-text = 如果您已付款，款项是安全的，请勿重复付款。请稍后再试。
error-cause = 原因
error-request-id = 请求 ID

support = 需要帮助？
link-terms = 条款
link-refunds = 退款政策
link-privacy = 隐私
link-contact = 联系我们
