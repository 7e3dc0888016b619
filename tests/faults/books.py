"""What a cluster's database says, without the ids and numbers that depend on who came first."""

from collections import Counter

from tests.faults import june

_OF_LINE = "JOIN accounts_line l ON l.id = t.line_id"
_QUERIES = {
    "lines": "SELECT msisdn, state, valid_until, passive_until, due_at FROM accounts_line",
    "balances": f"SELECT msisdn, paid, bonus, postpaid FROM billing_balance t {_OF_LINE}",
    "ledger": f"""
        SELECT msisdn, kind, at, account, sum(amount)
        FROM billing_entry t {_OF_LINE} JOIN billing_posting p ON p.entry_id = t.id GROUP BY 1, 2, 3, 4
    """,
    "records": f"SELECT msisdn, source, external_id, charge, explanation::text FROM billing_usagerecord t {_OF_LINE}",
    "holdings": f"SELECT msisdn, (to_jsonb(t) - 'id' - 'entry_id')::text FROM billing_holding t {_OF_LINE}",
    "days": f"SELECT msisdn, (to_jsonb(t) - 'id')::text FROM roaming_dailyuse t {_OF_LINE}",
    "fair use": f"SELECT msisdn, service, t.state, warned_on, closed_on FROM roaming_fairusecase t {_OF_LINE}",
    "invoices": "SELECT account_id, total, vat, due_on, (snapshot - 'number')::text FROM billing_invoice",
    "invoice numbers": "SELECT number FROM billing_invoice",
    "messages": f"""
        SELECT msisdn, at, kind, (CASE kind WHEN 'invoice_issued' THEN "values" - 'number' ELSE "values" END)::text
        FROM accounts_message t {_OF_LINE}
    """,
    "network orders": f'SELECT l.msisdn, at, action, "values"::text FROM accounts_networkorder t {_OF_LINE}',
}


def read(cluster):
    return {name: Counter(cluster.rows(query)) for name, query in _QUERIES.items()}


def assert_same(cluster, expected):
    for name, found in read(cluster).items():
        surplus, missing = list(found - expected[name])[:3], list(expected[name] - found)[:3]
        assert (name, surplus, missing) == (name, [], [])


def assert_audit_passes(cluster):
    assert "FAILED" not in cluster.run("audit")


def imported(cluster):
    return cluster.count("billing_usagerecord WHERE source = 'network'")


def assert_each_record_is_charged_once(cluster):
    charges = cluster.rows("SELECT external_id, charge FROM billing_usagerecord WHERE source = 'network'")
    assert len(charges) == len(june.RECORDS)
    assert dict(charges) == {record.row["id"]: record.price for record in june.RECORDS}
    assert cluster.count("billing_heldrecord") == 0


def assert_each_account_has_one_invoice(cluster, expected=june.ACCOUNTS):
    accounts, numbers = zip(*cluster.rows("SELECT account_id, number FROM billing_invoice ORDER BY 2"), strict=True)
    assert list(numbers) == [f"R{number:09}" for number in range(1, expected + 1)]
    assert len(set(accounts)) == expected


def assert_balances(cluster, changes):
    """On billing day, after the file. `changes` is what the API's clients did to each line.

    An invoice's rounding is left out.
    """
    expected, costs = {}, june.cost_of_records()
    others = {"renewing": june.PACKAGES["complete-l"], "travelling": june.CLASSIC.minute, "postpaid": june.MONTHLY_FEE}
    for line in june.LINES:
        other = others.get(line.kind, 0)
        expected[line.msisdn] = june.KINDS[line.kind]["balance"] - costs[line.msisdn] - other + changes[line.msisdn]
    found = f"""
        SELECT msisdn, paid + bonus + postpaid - coalesce(sum(amount), 0) FROM billing_balance t {_OF_LINE}
        LEFT JOIN billing_entry e ON e.line_id = l.id AND kind = 'rounding'
        LEFT JOIN billing_posting p ON p.entry_id = e.id AND account = 'postpaid' GROUP BY l.id, t.line_id
    """
    assert dict(cluster.rows(found)) == expected


def due_lines(cluster):
    return cluster.value("SELECT count(*) FROM accounts_line WHERE due_at <= %s", cluster.now)


def is_upload_done(cluster):
    state, notes = cluster.rows("SELECT state, notes FROM billing_upload")[0]
    assert state != "refused", notes
    return state == "done"
