### Machine-made translation of en.ftl.

merchant-fallback = Pagamento do curso
test-mode = Modo de teste
test-mode-sandbox = Modo de teste: nenhum valor real é cobrado

summary-heading = Seu pedido
item-untitled = Treinamento
item-quantity = Quantidade: { $count }
discount = Desconto
tax = Impostos
fee = Taxa
total = Total
reference = Referência do pagamento
time-left = Tempo restante para pagar

pay-title = Revisar e pagar
pay-text = Depois do pagamento, levaremos você de volta ao seu portal de aprendizagem.
pay-button = Pagar { $amount }
choose-method = Escolha como pagar
other-method = Ou pague de outra forma
cancel-button = Cancelar e voltar ao portal
return-button = Voltar ao portal
retry-button = Tentar novamente

declined-title = Seu pagamento não foi concluído
declined-text = Você pode tentar novamente ou cancelar.
unreachable-title = Não foi possível iniciar seu pagamento
unreachable-text = Nada foi cobrado. Você pode tentar novamente ou cancelar.
refused-title = Essa forma de pagamento não aceita este pedido
refused-amount-text = O valor está fora dos limites dela. Nada foi cobrado.
refused-text = Ela não está disponível para este pedido. Nada foi cobrado.
refused-no-other = Não há outra forma de pagar aqui. Cancele e fale com o suporte, informando a referência do pagamento.
earlier-paid-title = Você já pagou este pedido
earlier-paid-text = Procure primeiro seu curso no portal. Pague novamente só se quiser comprá-lo duas vezes.
earlier-open-title = Há outro pagamento em andamento para este pedido
earlier-open-text = Se você pagou em outra aba ou aplicativo, não pague novamente. Se não pagou, pode pagar aqui.

sandbox-title = Escolha um resultado de teste
sandbox-text = Esta página substitui um banco. Escolha a resposta dele.
sandbox-approve = Aprovar
sandbox-decline = Recusar
sandbox-delay = Aprovar com atraso

handoff-title = Continuar para o pagamento
handoff-method = Forma de pagamento: { $provider }
handoff-text = Você pagará em uma página de pagamento segura.
handoff-button = Ir para a página de pagamento
handoff-needs-script = A página de pagamento precisa de JavaScript. Ative-o e recarregue esta página, ou cancele.
handoff-failed = A página de pagamento não abriu. Recarregue esta página para tentar novamente, ou cancele.

qr-title = Escaneie para pagar
qr-text = Escaneie este código com o aplicativo do seu banco ou carteira e pague exatamente { $amount }. Esta página avança sozinha.
qr-label = Código QR do seu pagamento
qr-open-app = Abrir seu aplicativo de pagamento
qr-save = Salvar o código como imagem
qr-save-text = Vai pagar neste celular? Salve o código e escolha-o na galeria pelo leitor do seu aplicativo de pagamento.

waiting-title = Estamos confirmando seu pagamento
waiting-text = Não pague novamente. Esta página avança sozinha assim que tivermos o resultado.
waiting-leave = Você também pode voltar agora. Informaremos o resultado ao portal.
closing-text = Não pague agora. Se você já pagou, avisaremos o portal ou resolveremos a situação.
closing-untold-text = Não pague agora. Se já pagou, fique nesta página até que ela mostre o resultado.
held-title = Precisamos verificar seu pagamento
held-text = O valor pago não corresponde ao seu pedido. Não pague novamente. Fale com o suporte e informe a referência do pagamento.

paid-title = Você já pagou
paid-text = Não há mais nada a pagar. Volte ao portal para encontrar seu curso.
paid-late-text = Seu pagamento chegou depois do prazo. Se o curso não aparecer no portal, fale com o suporte e informe a referência do pagamento.
refunded-title = Este pagamento tem um reembolso
refunded-text = Ele foi ou está sendo reembolsado, no todo ou em parte. Não há mais nada a pagar aqui.
too-late-title = Seu pagamento chegou tarde demais
too-late-text = O pedido já estava encerrado, por isso reembolsaremos o valor total. Volte ao portal para recomeçar.
cancelled-title = Este pagamento foi cancelado
expired-title = O tempo para pagar acabou
failed-text = Não recebemos nenhum pagamento. Volte ao portal para recomeçar.
unsupported-title = Não podemos aceitar este pagamento
unsupported-text = Nenhuma forma de pagamento disponível aceita este valor nesta moeda. Nada foi cobrado.

receipt-heading = Recibo
receipt-merchant = Pago a
receipt-date = Data
receipt-refunded = Reembolsado
receipt-refunding = Reembolso em andamento
receipt-print = Imprimir o recibo

returning-title = Voltando ao portal
returning-text = Se nada acontecer, use o botão.
elsewhere-title = Continue no seu portal de aprendizagem
elsewhere-text = Este navegador não pode mostrar o seu pagamento. Se já pagou, não pague de novo: o seu curso deve aparecer no portal em poucos minutos.

error-refused-title = Não foi possível aceitar esta solicitação
error-refused-text = Ela não gerou nenhuma cobrança. Volte ao seu portal de aprendizagem e recomece. Se isso se repetir, informe ao suporte os dados abaixo.
error-missing-title = Não encontramos esta página
error-missing-text = O link pode estar incompleto. Volte ao seu portal de aprendizagem e recomece.
error-unavailable-title = Algo deu errado do nosso lado
error-unavailable-text = Se você pagou, seu pagamento está seguro: não pague novamente. Tente de novo em instantes.
error-cause = Causa
error-request-id = ID da solicitação

support = Precisa de ajuda?
link-terms = Termos
link-refunds = Política de reembolso
link-privacy = Privacidade
link-contact = Contato
