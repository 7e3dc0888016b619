from contextlib import contextmanager
from datetime import date
from itertools import count

from django.apps import apps
from django.core.files.base import ContentFile
from django.db import connection
from stdnum import luhn

from takt.accounts import pool, sims
from takt.accounts.models import Customer, Sim
from takt.billing import calendar
from takt.billing.contracts import decisions, joining
from tests.billing.helpers import refused
from tests.support import fresh, make_line, when

DAY_ONE = "2022-03-10 12:00"
IBAN = "AT611904300234573201"
BANK = {"iban": IBAN, "holder": "Berta Beispiel"}
PUK = "01234567"
_cards = count(1)


def customer_at(moment=DAY_ONE):
    return {"at": when(moment), "by": "customer"}


def staff_at(moment=DAY_ONE, name="anna"):
    return {"at": when(moment), "by": f"staff:{name}"}


def iccid(number):
    return (start := f"894301{number:012}") + luhn.calc_check_digit(start)


def make_sim(**fields):
    number = next(_cards)
    puk = sims.hash_puk(iccid(number), PUK)
    return Sim.objects.create(iccid=iccid(number), imsi=f"23212{number:010}", puk=puk, **fields)


def stock_numbers():
    pool.add_range("0681 20000000", "0681 20000004", today=date(2020, 1, 1))


def scan(content=b"%PDF-1.7"):
    return ContentFile(content, name="scan.pdf")


def person(**fields):
    """Not saved yet."""
    details = {"first_name": "Berta", "last_name": "Beispiel", "birth_date": date(1980, 1, 1)}
    address = {"email": "berta@example.org", "street": "Beispielgasse 1", "postcode": "1010", "city": "Wien"}
    return Customer(**details | address | fields)


def identified(**fields):
    return joining.register_customer(person(**fields), at=when(DAY_ONE))


def commitment(**fields):
    return joining.Commitment(**{"iban": IBAN, "account_holder": "Berta", "consents_to_credit_check": True} | fields)


def a_line(brand="yesss", tariff="", *, at=DAY_ONE, customer=None, sim=None, **options):
    return make_line(brand, tariff, at=at, customer=customer or identified(), sim=sim or make_sim(), **options)


def on(line, moment):
    """The line as the scheduler leaves it."""
    assert calendar.run_due(when(moment)).failed == 0
    return fresh(line)


def approved(receipt, moment=DAY_ONE, **choices):
    return decisions.approve(receipt.order, **staff_at(moment), **choices)


def state_of(receipt):
    receipt.order.refresh_from_db()
    return receipt.order.state


def told(line):
    """The last thing that the network was told."""
    return line.network_orders.latest("pk")


def everything():
    models = (model for app in ("accounts", "billing") for model in apps.get_app_config(app).get_models())
    tables = {model._meta.db_table for model in models}
    with connection.cursor() as cursor:
        cursor.execute(" UNION ALL ".join(f"SELECT '{table}', t::text FROM {table} t" for table in tables))
        return sorted(cursor.fetchall())


@contextmanager
def without_a_trace():
    before = everything()
    yield
    assert everything() == before


@contextmanager
def cleanly_refused(code):
    with without_a_trace(), refused(code) as caught:
        yield caught
