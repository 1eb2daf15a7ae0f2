# Prometheus alert rules. Scrape each instance's ops listener under the job name "quoin".
# docs/runbook.md says what to do about each.
groups:
  - name: quoin
    rules:
      - alert: QuoinDown
        expr: absent(up{job="quoin"} == 1)
        for: 1m
        labels: { severity: page }
        annotations: { summary: No Quoin instance is answering. }

      - alert: QuoinDatabaseDown
        expr: quoin_database_up == 0
        for: 1m
        labels: { severity: page }
        annotations: { summary: "{{ $labels.instance }} cannot reach Postgres." }

      - alert: QuoinWebhookStuck
        expr: max by (account) (quoin_oldest_undelivered_webhook_seconds) > 120
        labels: { severity: page }
        annotations: { summary: "A webhook for {{ $labels.account }} has waited over two minutes." }

      - alert: QuoinWorkOverdue
        expr: max(quoin_overdue_work_seconds) > 30
        for: 1m
        labels: { severity: page }
        annotations: { summary: Deadlines and polls are running late. }

      - alert: QuoinProviderErrors
        expr: sum by (provider) (increase(quoin_provider_errors_total{kind!="limited"}[5m])) > 5
        for: 2m
        labels: { severity: page }
        annotations: { summary: "Calls to {{ $labels.provider }} are failing." }

      - alert: QuoinServerErrors
        expr: sum(rate(quoin_http_seconds_count{status=~"5.."}[5m])) / sum(rate(quoin_http_seconds_count[5m])) > 0.02
        for: 5m
        labels: { severity: page }
        annotations: { summary: Over 2% of requests are failing. }

      - alert: QuoinSignaturesRefused
        expr: sum(increase(quoin_refused_requests_total{reason="bad_signature"}[10m])) > 3
        labels: { severity: ticket }
        annotations: { summary: Requests from Cornerstone are failing their signature check. }

      - alert: QuoinNoticesRefused
        expr: sum by (provider) (increase(quoin_refused_notices_total[10m])) > 0
        labels: { severity: ticket }
        annotations: { summary: "Notices from {{ $labels.provider }} are being refused." }

      - alert: QuoinSlowIntake
        expr: histogram_quantile(0.99, sum by (le) (rate(quoin_http_seconds_bucket{route=~".*/pay"}[5m]))) > 1
        for: 10m
        labels: { severity: ticket }
        annotations: { summary: Payment requests are slow. }

      - alert: QuoinCasesOpen
        expr: max by (kind) (quoin_open_cases) > 0
        for: 2m
        labels: { severity: ticket }
        annotations: { summary: "Cases of kind {{ $labels.kind }} need an operator." }

      - alert: QuoinReloadFailed
        expr: sum(increase(quoin_reloads_total{result!="taken"}[10m])) > 0
        labels: { severity: ticket }
        annotations: { summary: "New settings were not all taken. The log has the cause." }
