"""Proof that the books are right: the ledger balances, and agrees with every balance, charge and allowance.

Each check is a query for the rows that break it, independent of the code that wrote them.
"""

# ruff: noqa: S608 - the queries are put together from constants

from collections.abc import Iterator
from importlib import import_module
from typing import NamedTuple

from django.apps import apps as django_apps
from django.db import connection, transaction
from django.db.backends.utils import CursorWrapper
from django.utils.module_loading import module_has_submodule

MOST_SHOWN = 20

_CHANGE = """
    (SELECT entry_id, sum(amount) AS change FROM billing_posting
     WHERE account IN ('paid', 'bonus', 'postpaid') GROUP BY entry_id)
"""
_CORRECTED = "(SELECT {0}, sum(amount) AS amount FROM billing_correction WHERE {0} IS NOT NULL GROUP BY {0})"

CHECKS = {
    "every entry balances": """
        SELECT format('entry %s (%s): its %s postings of %s add up to %s',
                      e.id, e.key, count(p.id), e.legs, sum(p.amount))
        FROM billing_entry e LEFT JOIN billing_posting p ON p.entry_id = e.id
        GROUP BY e.id HAVING coalesce(sum(p.amount), 1) <> 0 OR count(p.id) <> e.legs
        UNION ALL
        SELECT format('posting %s has lost its entry %s', p.id, p.entry_id)
        FROM billing_posting p WHERE NOT EXISTS (SELECT FROM billing_entry e WHERE e.id = p.entry_id)
    """,
    "every balance is the sum of its postings": """
        SELECT format('line %s has paid/bonus/postpaid %s/%s/%s, but the ledger gives %s/%s/%s',
                      l.msisdn, b.paid, b.bonus, b.postpaid, s.paid, s.bonus, s.postpaid)
        FROM accounts_line l LEFT JOIN billing_balance b ON b.line_id = l.id
        JOIN (SELECT l.id, coalesce(sum(p.amount) FILTER (WHERE p.account = 'paid'), 0) AS paid,
                           coalesce(sum(p.amount) FILTER (WHERE p.account = 'bonus'), 0) AS bonus,
                           coalesce(sum(p.amount) FILTER (WHERE p.account = 'postpaid'), 0) AS postpaid
              FROM accounts_line l LEFT JOIN billing_entry e ON e.line_id = l.id
              LEFT JOIN billing_posting p ON p.entry_id = e.id GROUP BY l.id) s ON s.id = l.id
        WHERE (b.paid, b.bonus, b.postpaid) IS DISTINCT FROM (s.paid, s.bonus, s.postpaid)
    """,
    "every usage charge is booked once": f"""
        SELECT format('usage entry %s of line %s takes %s, but its records were charged %s',
                      coalesce(e.id, u.entry_id), coalesce(e.line_id, u.line_id), -e.change, u.charged)
        FROM (SELECT e.id, e.line_id, c.change FROM billing_entry e JOIN {_CHANGE} c ON c.entry_id = e.id
              WHERE e.kind = 'usage') e
        FULL JOIN (SELECT r.entry_id, r.line_id, sum(r.charge - coalesce(k.amount, 0)) AS charged
                   FROM billing_usagerecord r LEFT JOIN {_CORRECTED.format("record_id")} k ON k.record_id = r.id
                   GROUP BY r.entry_id, r.line_id) u ON u.entry_id = e.id AND u.line_id = e.line_id
        WHERE coalesce(-e.change, 0) <> coalesce(u.charged, 0)
    """,
    "every explanation adds up to its charge": """
        SELECT format('record %s/%s is charged %s, but its parts add up to %s', source, external_id, charge, parts)
        FROM billing_usagerecord,
             LATERAL (SELECT coalesce(sum((part->>'a')::numeric), 0) AS parts
                      FROM jsonb_array_elements(explanation) part) p
        WHERE charge <> parts
    """,
    "every package price is booked once": f"""
        SELECT format('package %s of line %s cost %s, but entry %s takes %s',
                      h.package, coalesce(h.line_id, e.line_id), h.charged, e.id, -e.change)
        FROM (SELECT e.id, e.line_id, c.change FROM billing_entry e JOIN {_CHANGE} c ON c.entry_id = e.id
              WHERE e.kind = 'package') e
        FULL JOIN (SELECT h.package, h.line_id, h.entry_id, h.price - coalesce(k.amount, 0) AS charged
                   FROM billing_holding h LEFT JOIN {_CORRECTED.format("holding_id")} k ON k.holding_id = h.id) h
             ON h.entry_id = e.id AND h.line_id = e.line_id
        WHERE coalesce(-e.change, 0) <> coalesce(h.charged, 0)
    """,
    "every correction is booked once": f"""
        SELECT format('correcting entry %s takes %s, but its corrections are %s', e.id, -e.change, k.amount)
        FROM (SELECT e.id, c.change FROM billing_entry e LEFT JOIN {_CHANGE} c ON c.entry_id = e.id
              WHERE e.kind IN ('correction', 'surcharge')) e
        FULL JOIN (SELECT entry_id, sum(amount) AS amount FROM billing_correction GROUP BY entry_id) k
             ON k.entry_id = e.id
        WHERE coalesce(-e.change, 0) <> coalesce(k.amount, 0)
    """,
    "every top-up is booked once": f"""
        SELECT format('top-up %s is for %s, but entry %s credits %s', t.id, t.amount, e.id, e.change)
        FROM (SELECT e.id, e.line_id, c.change FROM billing_entry e JOIN {_CHANGE} c ON c.entry_id = e.id
              WHERE e.kind = 'top_up') e
        FULL JOIN billing_topup t ON t.entry_id = e.id AND t.line_id = e.line_id
        WHERE e.change IS DISTINCT FROM t.amount
    """,
    "every voucher top-up spent one voucher of its value": """
        SELECT format('top-up %s of %s has a voucher of %s', t.id, t.amount, coalesce(b.amount::text, 'nothing'))
        FROM billing_topup t LEFT JOIN billing_voucher v ON v.top_up_id = t.id
        LEFT JOIN billing_voucherbatch b ON b.id = v.batch_id
        WHERE t.method = 'voucher' AND t.amount IS DISTINCT FROM b.amount
    """,
    "every allowance is drawn as its records say": """
        SELECT format('package %s (no. %s) of line %s has used units/SMS/bytes %s/%s/%s, but its records drew %s/%s/%s',
                      h.package, coalesce(h.number, d.number), coalesce(h.line_id, d.line_id),
                      trim_scale(h.used_units), trim_scale(h.used_sms), trim_scale(h.used_data), d.units, d.sms, d.data)
        FROM billing_holding h
        FULL JOIN (SELECT line_id, (part->>'h')::int AS number,
                          sum((part->>'d')::numeric) FILTER (WHERE part->>'m' = 'units') AS units,
                          sum((part->>'d')::numeric) FILTER (WHERE part->>'m' = 'sms') AS sms,
                          sum((part->>'d')::numeric) FILTER (WHERE part->>'m' = 'data') AS data
                   FROM billing_usagerecord, jsonb_array_elements(explanation) part
                   WHERE part->>'k' = 'allowance' GROUP BY 1, 2) d ON d.line_id = h.line_id AND d.number = h.number
        WHERE (h.used_units, h.used_sms, h.used_data)
              IS DISTINCT FROM (coalesce(d.units, 0), coalesce(d.sms, 0), coalesce(d.data, 0))
    """,
    "every invoice is the sum of its entries": """
        SELECT format('invoice %s is for %s (its snapshot says %s), but its entries take %s',
                      i.number, i.total, i.snapshot->>'total', -sum(p.amount))
        FROM billing_invoice i LEFT JOIN billing_invoicedentry n ON n.invoice_id = i.id
        LEFT JOIN billing_posting p ON p.entry_id = n.entry_id AND p.account = 'postpaid'
        GROUP BY i.id HAVING i.total IS DISTINCT FROM -sum(p.amount) OR i.total <> (i.snapshot->>'total')::numeric
    """,
    "invoice numbers have no gaps": """
        SELECT format('series %s has %s invoices up to %s, and its counter is at %s', prefix, count, highest, last)
        FROM (SELECT left(number, 1) AS prefix, count(*), max(substr(number, 2)::bigint) AS highest
              FROM billing_invoice GROUP BY 1) i FULL JOIN billing_series USING (prefix)
        WHERE count IS DISTINCT FROM highest OR highest IS DISTINCT FROM last
    """,
    "credit notes stay within their invoice": """
        SELECT format('invoice %s is for %s, but its credit notes add up to %s', i.number, i.total, -sum(n.total))
        FROM billing_invoice i JOIN billing_invoice n ON n.corrects_id = i.id
        GROUP BY i.id HAVING i.total + sum(n.total) < 0
    """,
    "every open item is its invoice less its payments": """
        SELECT format('invoice %s of %s has %s allocated and %s open', i.number, i.total, sum(a.amount), o.open)
        FROM billing_invoice i LEFT JOIN billing_openitem o ON o.invoice_id = i.id
        LEFT JOIN billing_allocation a ON a.item_id = i.id WHERE i.total > 0
        GROUP BY i.id, o.open HAVING o.open IS DISTINCT FROM i.total - coalesce(sum(a.amount), 0)
    """,
    "every postpaid balance is its surplus less open invoices and running charges": """
        SELECT format('account %s has a balance of %s, but its payments, invoices and charges give %s',
                      account_id, sum(balance), sum(explained))
        FROM (SELECT l.account_id, b.postpaid AS balance, 0 AS explained
              FROM billing_balance b JOIN accounts_line l ON l.id = b.line_id WHERE b.postpaid <> 0
              UNION ALL SELECT account_id, 0, unapplied FROM billing_payment
              UNION ALL SELECT account_id, 0, -open FROM billing_openitem
              UNION ALL SELECT l.account_id, 0, p.amount
              FROM billing_posting p JOIN billing_entry e ON e.id = p.entry_id JOIN accounts_line l ON l.id = e.line_id
              WHERE p.account = 'postpaid'
                AND e.kind NOT IN ('transfer', 'payout', 'payment', 'reversal', 'credit_note')
                AND NOT EXISTS (SELECT FROM billing_invoicedentry WHERE entry_id = e.id)) parts
        GROUP BY account_id HAVING sum(balance) <> sum(explained)
    """,
    "every payout and monthly fee is booked once": f"""
        SELECT format('%s entry %s takes %s, but its row is for %s', e.kind, e.id, -e.change, r.amount)
        FROM (SELECT e.id, e.kind, c.change FROM billing_entry e JOIN {_CHANGE} c ON c.entry_id = e.id
              WHERE e.kind IN ('payout', 'monthly_fee')) e
        FULL JOIN (SELECT entry_id, amount FROM billing_payout
                   UNION ALL SELECT entry_id, amount FROM billing_monthlyfee) r ON r.entry_id = e.id
        WHERE -e.change IS DISTINCT FROM r.amount
    """,
    "only running sessions hold a reservation": """
        SELECT format('session %s reserves %s', name, reserved) FROM billing_chargingsession
        WHERE reserved < 0 OR (closed_at IS NOT NULL AND (reserved <> 0 OR reserved_parts <> '[]'))
    """,
    "no credit is lost between lines": """
        SELECT format('%s is still on its way between lines', sum(amount))
        FROM billing_posting WHERE account = 'transfers' HAVING sum(amount) <> 0
    """,
}

# What is changed here leaves every customer's balance as it is.
COUNTERPART_CHECKS = {
    "every top-up is owed by whoever took the money": """
        SELECT format('top-up %s of %s was paid by %s, but that account gives %s', t.id, t.amount, t.method, -p.amount)
        FROM billing_topup t LEFT JOIN billing_posting p ON p.entry_id = t.entry_id AND p.account = t.method || 's'
        WHERE -p.amount IS DISTINCT FROM t.amount
    """,
    "service providers are owed what their numbers cost": """
        SELECT format('line %s has %s booked for service providers, but its records give %s',
                      line_id, sum(booked), sum(priced))
        FROM (SELECT e.line_id, p.amount AS booked, 0 AS priced
              FROM billing_posting p JOIN billing_entry e ON e.id = p.entry_id
              WHERE p.account = 'third_parties' AND e.kind <> 'credit_note'
              UNION ALL SELECT line_id, 0, coalesce((part->>'a')::numeric, 0)
              FROM billing_usagerecord, jsonb_array_elements(explanation) part
              WHERE explanation @> '[{"k": "provider"}]' AND part->>'k' = 'provider') parts
        GROUP BY line_id HAVING sum(booked) <> sum(priced)
    """,
    "every payment is booked once": f"""
        SELECT format('payment %s is for %s, but entry %s credits %s', p.key, p.amount, e.id, e.change)
        FROM (SELECT e.id, e.key, c.change FROM billing_entry e JOIN {_CHANGE} c ON c.entry_id = e.id
              WHERE e.kind = 'payment') e
        FULL JOIN (SELECT * FROM billing_payment WHERE kind NOT IN ('credit_note', 'surplus')) p
             ON e.key = 'payment:' || p.key
        WHERE e.change IS DISTINCT FROM p.amount
    """,
    "no payment settles more than it brought": """
        SELECT format('payment %s of %s (taken back: %s) has %s allocated and %s left',
                      p.key, p.amount, p.reversed_on, sum(a.amount), p.unapplied)
        FROM billing_payment p LEFT JOIN billing_allocation a ON a.payment_id = p.id
        GROUP BY p.id
        HAVING coalesce(sum(a.amount), 0) + p.unapplied > CASE WHEN p.reversed_on IS NULL THEN p.amount ELSE 0 END
    """,
    "every direct debit stays within its invoice and agrees with its payment": """
        SELECT format('debit %s of %s (%s) has an invoice of %s and a payment of %s',
                      d.id, d.amount, d.state, i.total, p.amount)
        FROM billing_debit d LEFT JOIN billing_invoice i ON i.id = d.invoice_id
        LEFT JOIN billing_payment p ON p.id = d.payment_id
        WHERE d.amount > i.total OR d.amount <> p.amount
    """,
    "deposits held are those not yet returned": """
        SELECT format('the ledger holds %s of deposits, but %s is not yet returned', booked, held)
        FROM (SELECT coalesce(sum(amount), 0) AS booked FROM billing_posting WHERE account = 'deposits') ledger,
             (SELECT coalesce(sum(amount), 0) AS held
              FROM billing_security WHERE form = 'deposit' AND returned_on IS NULL) securities
        WHERE booked <> held
    """,
    "every invoice adds up, with the VAT that it shows": """
        SELECT format('invoice %s is for %s with %s of VAT, but shows %s of VAT and sums of %s',
                      number, total, vat, shown.tax, shown.net + shown.tax + shown.rest)
        FROM billing_invoice,
             LATERAL (SELECT (snapshot->>'net')::numeric AS net, (snapshot->>'vat')::numeric AS tax,
                             (snapshot->>'untaxed')::numeric + (snapshot->>'third_party')::numeric AS rest) shown
        WHERE (vat, total) IS DISTINCT FROM (shown.tax, shown.net + shown.tax + shown.rest)
    """,
}


class Result(NamedTuple):
    check: str
    findings: list[str]
    """At most `MOST_SHOWN`."""


def all_checks() -> dict[str, str]:
    """These, and the `CHECKS` in the module `audit` of each app that books through the ledger."""
    apps = (app for app in django_apps.get_app_configs() if module_has_submodule(app.module, "audit"))
    others = {name: query for app in apps for name, query in import_module(f"{app.name}.audit").CHECKS.items()}
    return CHECKS | COUNTERPART_CHECKS | others


def audit() -> list[Result]:
    """All checks see one snapshot, so it can run while the system is busy."""
    outermost = not connection.in_atomic_block
    with transaction.atomic(), connection.cursor() as cursor:
        if outermost:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            # Each check reads whole tables. Going by stale statistics, as after an import, that could take hours.
            cursor.execute("SET LOCAL enable_nestloop = off; SET LOCAL work_mem = '64MB'")
        return list(_run(cursor))


def findings() -> list[str]:
    return [finding for result in audit() for finding in result.findings]


def _run(cursor: CursorWrapper) -> Iterator[Result]:
    for check, query in all_checks().items():
        cursor.execute(f"{query} LIMIT {MOST_SHOWN}")
        yield Result(check, [finding for (finding,) in cursor.fetchall()])
