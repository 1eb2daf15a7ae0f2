### Machine-made translation of en.ftl.

merchant-fallback = دفع رسوم الدورة
test-mode = وضع الاختبار
test-mode-sandbox = وضع الاختبار: لا تُخصم أموال حقيقية

summary-heading = طلبك
item-untitled = تدريب
item-quantity = الكمية: { $count }
discount = الخصم
tax = الضريبة
fee = الرسوم
total = الإجمالي
reference = مرجع الدفع
time-left = الوقت المتبقي للدفع

pay-title = راجع وادفع
pay-text = بعد الدفع سنعيدك إلى بوابة التعلّم.
pay-button = ادفع { $amount }
choose-method = اختر طريقة الدفع
other-method = أو ادفع بطريقة أخرى
cancel-button = إلغاء والعودة إلى البوابة
return-button = العودة إلى البوابة
retry-button = حاول مرة أخرى

declined-title = لم تتم عملية الدفع
declined-text = يمكنك المحاولة مرة أخرى أو الإلغاء.
unreachable-title = تعذّر بدء عملية الدفع
unreachable-text = لم يُخصم أي مبلغ. يمكنك المحاولة مرة أخرى أو الإلغاء.
refused-title = طريقة الدفع تلك لا تقبل هذا الطلب
refused-amount-text = المبلغ خارج حدودها. لم يُخصم أي مبلغ.
refused-text = هي غير متاحة لهذا الطلب. لم يُخصم أي مبلغ.
refused-no-other = لا توجد هنا طريقة أخرى للدفع. يُرجى الإلغاء والتواصل مع الدعم مع ذكر مرجع الدفع.
earlier-paid-title = لقد دفعت قيمة هذا الطلب من قبل
earlier-paid-text = ابحث عن دورتك في البوابة أولًا. لا تدفع مرة أخرى إلا إذا أردت شراءها مرتين.
earlier-open-title = هناك دفعة أخرى جارية لهذا الطلب
earlier-open-text = إذا دفعت في علامة تبويب أخرى أو تطبيق آخر فلا تدفع مرة أخرى. وإن لم تدفع فيمكنك الدفع هنا.

sandbox-title = اختر نتيجة الاختبار
sandbox-text = تحل هذه الصفحة محل البنك. اختر ردّه.
sandbox-approve = قبول
sandbox-decline = رفض
sandbox-delay = قبول بعد تأخير

handoff-title = المتابعة إلى الدفع
handoff-method = طريقة الدفع: { $provider }
handoff-text = ستدفع في صفحة دفع آمنة.
handoff-button = الانتقال إلى صفحة الدفع
handoff-needs-script = تحتاج صفحة الدفع إلى JavaScript. فعّله وأعد تحميل هذه الصفحة، أو ألغِ الدفع.
handoff-failed = لم تُفتح صفحة الدفع. أعد تحميل هذه الصفحة للمحاولة مرة أخرى، أو ألغِ العملية.

qr-title = امسح الرمز للدفع
qr-text = امسح هذا الرمز بتطبيق البنك أو المحفظة، وادفع { $amount } بالضبط. ستنتقل هذه الصفحة تلقائيًا.
qr-label = رمز QR لعملية الدفع
qr-open-app = افتح تطبيق الدفع
qr-save = حفظ الرمز كصورة
qr-save-text = هل تدفع من هذا الهاتف؟ احفظ الرمز، ثم اختره من معرض الصور في ماسح تطبيق الدفع.

waiting-title = نحن بصدد تأكيد دفعتك
waiting-text = يُرجى عدم الدفع مرة أخرى. ستنتقل هذه الصفحة تلقائيًا فور وصول النتيجة.
waiting-leave = يمكنك أيضًا العودة الآن. سنبلغ البوابة بالنتيجة.
closing-text = يُرجى عدم الدفع الآن. إذا كنت قد دفعت، فسنبلغ البوابة أو نصحّح الأمر.
closing-untold-text = يُرجى عدم الدفع الآن. إذا كنت قد دفعت، فابقَ في هذه الصفحة حتى تظهر النتيجة.
held-title = نحتاج إلى التحقق من دفعتك
held-text = المبلغ المدفوع لا يطابق طلبك. يُرجى عدم الدفع مرة أخرى. تواصل مع الدعم واذكر مرجع الدفع.

paid-title = لقد دفعت بالفعل
paid-text = لا يوجد مبلغ آخر مستحق. عد إلى البوابة لتجد دورتك.
paid-late-text = وصلت دفعتك بعد انتهاء الوقت. إذا لم تظهر دورتك في البوابة، فتواصل مع الدعم واذكر مرجع الدفع.
refunded-title = يوجد استرداد لهذه الدفعة
refunded-text = تم ردّها كليًا أو جزئيًا، أو يجري ردّها. لا يوجد مبلغ آخر مستحق هنا.
too-late-title = وصلت دفعتك متأخرة جدًا
too-late-text = كان الطلب قد انتهى، لذا سنردّ لك المبلغ كاملًا. عد إلى البوابة للبدء من جديد.
cancelled-title = أُلغيت عملية الدفع هذه
expired-title = انتهى وقت الدفع
failed-text = لم نستلم أي دفعة. عد إلى البوابة للبدء من جديد.
unsupported-title = لا يمكننا قبول هذه الدفعة
unsupported-text = لا توجد هنا طريقة دفع تقبل هذا المبلغ بهذه العملة. لم يُخصم أي مبلغ.

receipt-heading = الإيصال
receipt-merchant = المدفوع له
receipt-date = التاريخ
receipt-refunded = تم الاسترداد
receipt-refunding = الاسترداد قيد التنفيذ
receipt-print = طباعة الإيصال

returning-title = جارٍ إعادتك إلى البوابة
returning-text = إذا لم يحدث شيء، فاستخدم الزر.
elsewhere-title = تابع في بوابة التعلّم
elsewhere-text = لا يمكن لهذا المتصفح عرض دفعتك. إذا كنت قد دفعت فلا تدفع مرة أخرى: من المفترض أن تظهر دورتك في البوابة خلال دقائق.

error-refused-title = تعذّر قبول هذا الطلب
error-refused-text = لم يُخصم بسببه أي مبلغ. عد إلى بوابة التعلّم وابدأ من جديد. إذا تكرر ذلك، فأعطِ الدعم التفاصيل أدناه.
error-missing-title = تعذّر العثور على هذه الصفحة
error-missing-text = قد يكون الرابط ناقصًا. عد إلى بوابة التعلّم وابدأ من جديد.
error-unavailable-title = حدث خطأ من جانبنا
error-unavailable-text = إذا كنت قد دفعت، فدفعتك آمنة: يُرجى عدم الدفع مرة أخرى. حاول مجددًا بعد قليل.
error-cause = السبب
error-request-id = معرّف الطلب

support = هل تحتاج إلى مساعدة؟
link-terms = الشروط
link-refunds = سياسة الاسترداد
link-privacy = الخصوصية
link-contact = اتصل بنا
