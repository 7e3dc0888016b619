# Prometheus rules, for a scrape job named takt. Every web server reports the same database, hence max().
groups:
  - name: takt
    rules:
      - alert: TaktDown
        expr: up{job="takt"} == 0
        for: 2m
        labels: {severity: page}
        annotations: {summary: "A web server does not answer."}
      - alert: TaktDatabaseDown
        expr: takt_database_up == 0
        for: 1m
        labels: {severity: page}
        annotations: {summary: "The database does not answer, or is not migrated."}
      - alert: TaktBrokerDown
        expr: takt_broker_up == 0
        for: 5m
        labels: {severity: page}
        annotations: {summary: "The broker does not answer. Messages and renewals wait."}
      - alert: TaktCalendarStopped
        expr: max(takt_calendar_last_run_age_seconds) > 600
        for: 2m
        labels: {severity: page}
        annotations: {summary: "The calendar has not run for ten minutes. Look at beat and the workers."}
      - alert: TaktCalendarLate
        expr: max(takt_calendar_lag_seconds) > 900
        for: 5m
        labels: {severity: page}
        annotations: {summary: "A line is overdue. Workers are too few, or the calendar fails on it; see their log."}
      - alert: TaktRequestsFail
        expr: sum(rate(takt_http_requests_total{status=~"5.."}[5m])) / sum(rate(takt_http_requests_total[5m])) > 0.02
        for: 5m
        labels: {severity: page}
        annotations: {summary: "More than 2 % of requests fail."}
      - alert: TaktRequestsSlow
        expr: histogram_quantile(0.95, sum by (le) (rate(takt_http_request_duration_seconds_bucket[5m]))) > 1
        for: 15m
        labels: {severity: ticket}
        annotations: {summary: "One request in twenty takes more than a second."}
      - alert: TaktOutboxStuck
        expr: max(takt_outbox_oldest_age_seconds) > 3600
        for: 5m
        labels: {severity: ticket}
        annotations: {summary: "A message or network order has waited for an hour."}
      - alert: TaktDeliveriesFailed
        expr: max by (channel) (takt_outbox_failed) > 0
        for: 1h
        labels: {severity: ticket}
        annotations: {summary: "Deliveries by {{ $labels.channel }} were given up."}
      - alert: TaktHeldRecordsSurge
        expr: max by (cause) (delta(takt_held_records[1h])) > 100
        labels: {severity: ticket}
        annotations: {summary: "Over 100 records were held within an hour as {{ $labels.cause }}."}
      - alert: TaktHeldRecordsOld
        expr: max(takt_held_records_oldest_age_seconds) > 3 * 86400
        labels: {severity: ticket}
        annotations: {summary: "A held record has waited for three days."}
      - alert: TaktImportFailed
        expr: max(takt_imports{state="failed"}) > 0
        labels: {severity: ticket}
        annotations: {summary: "An import has failed in the last 24 hours."}
      - alert: TaktUploadStuck
        expr: max(takt_uploads_oldest_age_seconds) > 3600
        labels: {severity: ticket}
        annotations: {summary: "An upload is not imported after an hour."}
      - alert: TaktInvoicesParked
        expr: max(takt_parked_invoices) > 0
        labels: {severity: ticket}
        annotations: {summary: "An invoice could not be issued."}
      - alert: TaktBackupOld
        expr: time() - max(takt_last_backup_timestamp_seconds) > 26 * 3600 or absent(takt_last_backup_timestamp_seconds)
        for: 1h
        labels: {severity: ticket}
        annotations: {summary: "No backup has succeeded for a day."}
