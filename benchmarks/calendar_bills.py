"""The 26th, for postpaid customers alone.

Of 80 customers, 12 have two lines and 4 have three; 72 pay by direct debit. Each line has a ledger entry for usage on
every day of the period, as a daily import leaves it. A bill run reads those and not the records, so there is one
record a day. Each line is charged its monthly fee, and gets its tariff's allowance anew.
"""

from datetime import date, timedelta

from benchmarks import calendar_usage, population
from benchmarks.population import MODELS
from takt.billing.models import Debit, Holding, Invoice, InvoicedEntry, MonthlyFee
from takt.core.dates import DAY, billing_period, start_of
from takt.tariffs.rating import Usage
from takt.tariffs.schema import Service

TODAY = date(2026, 3, 26)
MIDNIGHT = start_of(TODAY)
_FIRST_DAY = billing_period(TODAY - DAY)[0]
_DAYS = (TODAY - _FIRST_DAY).days
_MIX = ((50, "kurier", "smart", ""), (50, "kurier", "smart-24", ""))
_LINES_OF_EACH = ([3] * 2 + [2] * 6 + [1] * 32) * 2
_OWNERS = [customer for customer, count in enumerate(_LINES_OF_EACH) for _ in range(count)]
_CUSTOMERS = len(_LINES_OF_EACH)


def set_up(customers: int) -> int:
    copies, began = -(-customers // _CUSTOMERS), start_of(_FIRST_DAY)
    rows = population.model_rows(began, _MIX)
    population.take_over([row | _customer(owner) for row, owner in zip(rows, _OWNERS, strict=True)], began)
    for day in range(_DAYS):
        noon = began + timedelta(days=day, hours=12)
        calls = [(population.msisdn(n), Usage(Service.CALL, noon, "+41791234567", 20 + n + day)) for n in range(MODELS)]
        calendar_usage.book(calls, noon + timedelta(hours=1))
    population.multiply(copies * MODELS, calendar_usage.OWN_VALUES, scattered=True)
    return copies * _CUSTOMERS


def work_done(customers: int) -> dict[str, tuple[int, int]]:
    lines = customers // _CUSTOMERS * MODELS
    return {
        "invoices": (Invoice.objects.count(), customers),
        "monthly fees": (MonthlyFee.objects.filter(period=TODAY).count(), lines),
        "usage entries invoiced": (InvoicedEntry.objects.filter(entry__kind="usage").count(), lines * _DAYS),
        "direct debits": (Debit.objects.count(), customers * 9 // 10),
        "allowances": (Holding.objects.filter(starts_at=MIDNIGHT).count(), lines),
    }


def _customer(number: int) -> dict[str, str]:
    iban = "" if number % 10 == 9 else "AT611904300234573201"
    return {"last_name": f"Kunde {number}", "email": f"kunde{number}@example.org", "iban": iban}
