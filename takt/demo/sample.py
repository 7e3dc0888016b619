"""Filling an empty home, and what a visitor needs to try it."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from django.contrib.auth.hashers import make_password
from django.db import transaction

from takt.accounts.access import login_of
from takt.accounts.demo_logins import PASSWORD
from takt.accounts.models import Customer, Sim, User
from takt.backoffice.roles import Role
from takt.billing.topups.vouchers import create_batch
from takt.demo import cases, history, stock
from takt.demo.people import FEATURED, msisdn_of
from takt.tariffs.numbers import display

ADMIN = "admin"
STAFF = {
    Role.SUPPORT: ("Selma", "Muster", "serves customers"),
    Role.BILLING: ("Bruno", "Muster", "invoices, bank and payouts"),
    Role.PRODUCT: ("Paula", "Muster", "prices, terms and stock"),
    Role.AUDITOR: ("Armin", "Muster", "reads everything, changes nothing"),
}


@dataclass(frozen=True)
class Login:
    role: str
    name: str
    username: str
    password: str
    note: str


@transaction.atomic
def fill_if_empty(at: datetime) -> None:
    if Customer.objects.exists():
        return
    cases.open_cases(history.live(at), at)
    password = make_password(PASSWORD)
    for person in FEATURED:
        user = login_of(Customer.objects.get(lines__msisdn=msisdn_of(person)))
        User.objects.filter(pk=user.pk).update(password=password)
    User.objects.get_or_create(username=ADMIN, defaults={"password": password, "is_staff": True, "is_superuser": True})
    for role, (first_name, last_name, _note) in STAFF.items():
        fields = {"password": password, "is_staff": True, "first_name": first_name, "last_name": last_name}
        user, is_new = User.objects.get_or_create(username=role.lower(), defaults=fields)
        if is_new:
            user.groups.add(role.group())


def is_filled() -> bool:
    """False in a home that held an operator's own customers before the demo first ran."""
    return Customer.objects.filter(is_fictional=True, lines__msisdn=msisdn_of(FEATURED[0])).exists()


def logins() -> list[Login]:
    if not is_filled():
        return []
    customers = [
        Login("Customer", f"{p.first_name} {p.last_name}", display(msisdn_of(p)), PASSWORD, p.note) for p in FEATURED
    ]
    staff = [
        Login(role.value, f"{first} {last}", role.lower(), PASSWORD, note)
        for role, (first, last, note) in STAFF.items()
    ]
    return [*customers, Login("Staff", "Administrator", ADMIN, PASSWORD, "the back office"), *staff]


def fresh_vouchers(at: datetime) -> list[str]:
    """Codes are stored hashed, so each start makes new ones."""
    if not is_filled():
        return []
    _batch, printed = create_batch(name="Demo, to try", amount=Decimal(20), count=3, at=at, by=history.STAFF)
    return [voucher.code for voucher in printed]


def cards_to_try() -> list[list[str]]:
    """Two unused cards, to join or replace a SIM with, and the card of the customer whose SIM has expired."""
    unused = Sim.objects.filter(batch=stock.BATCH, state=Sim.State.STOCK).order_by("-pk")[:2]
    expired = Sim.objects.filter(batch=stock.BATCH, line__state="passive")[:1]
    return [[sim.iccid, stock.PUK, str(sim.line.customer) if sim.line else "unused"] for sim in (*unused, *expired)]
