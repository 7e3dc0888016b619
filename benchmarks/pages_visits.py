"""Who asks for which page, and how the right answer is told from a wrong one."""

import random
from collections.abc import Callable, Iterator
from typing import NamedTuple
from urllib.parse import urlencode

from django.conf import settings
from django.test import Client
from django.urls import reverse
from django_otp import DEVICE_ID_SESSION_KEY
from django_otp.plugins.otp_totp.models import TOTPDevice

from benchmarks.pages_data import HEAVY_MODEL
from benchmarks.pages_people import plain
from benchmarks.population import MODELS
from takt.accounts.models import Customer, Line, User
from takt.backoffice.kit.cells import url_of
from takt.backoffice.roles import Role
from takt.billing.models import Invoice
from takt.billing.usage import history
from takt.portal.authentication import BACKEND
from takt.portal.visit import PAGE_SIZE

_ORDINARY_MODELS = [model for model in range(MODELS) if model != HEAVY_MODEL]
_USAGE_PAGES = (
    ("Usage", False, "", 1),
    ("Usage, calls only", False, "call", 1),
    ("Usage of a heavy user", True, "", 1),
    ("Usage of a heavy user, data only", True, "data", 1),
    ("Usage of a heavy user, page 20", True, "", 20),
)


class Visit(NamedTuple):
    group: str
    page: str
    path: str
    expected: str
    """Text that the answer must contain."""
    session: str


class Visitors:
    """Every visit is about a customer drawn afresh. At any size, the nth visit is about a copy of the same model."""

    def __init__(self) -> None:
        self._models, self._copies = random.Random(0), random.Random(1)
        self._lines = list(Line.objects.order_by("msisdn").values_list("pk", flat=True))
        self._invoices = list(Invoice.objects.order_by("pk").values_list("number", "account__customer__email"))
        self._staff = _member_of_support()

    def round(self) -> list[Visit]:
        """Each page once."""
        searches = [("Staff search", f"Search {by}", find(term), expected) for by, term, expected in self._searches()]
        line = self._line()
        others = [
            ("Staff start page", reverse("admin:index"), "bo-chart"),
            ("A line's staff page", url_of(line), str(line)),
        ]
        alone = [(page, page, path, expected) for page, path, expected in others]
        return [*self._portal(), *(Visit(*visit, self._staff) for visit in (*searches, *alone))]

    def _line(self, *, is_heavy: bool = False) -> Line:
        model = HEAVY_MODEL if is_heavy else self._models.choice(_ORDINARY_MODELS)
        return Line.objects.select_related("customer").get(
            pk=self._copies.choice(self._lines[MODELS + model :: MODELS])
        )

    def _portal(self) -> Iterator[Visit]:
        for page, is_heavy in (("Overview", False), ("Overview of a heavy user", True)):
            line = self._line(is_heavy=is_heavy)
            path = reverse("portal:overview", args=[line.pk])
            yield Visit("Overview", page, path, _at(line, "", 0), _session(line.customer.user))
        for page, is_heavy, service, number in _USAGE_PAGES:
            line = self._line(is_heavy=is_heavy)
            path = f"{reverse('portal:usage', args=[line.pk])}?{urlencode({'service': service, 'page': number})}"
            yield Visit("Usage", page, path, _at(line, service, (number - 1) * PAGE_SIZE), _session(line.customer.user))

    def _searches(self) -> Iterator[tuple[str, str, str]]:
        """The answer shows the e-mail address of whoever was meant. Of namesakes, who may fill pages, the newest."""
        for by, term in _TERMS.items():
            line = self._line()
            yield by, term(line), line.customer.email
        for by, (pattern, spell, fields) in _NAMES.items():
            name = Customer.objects.values(*fields).get(lines=self._line())
            yield by, spell(pattern.format(**name)), Customer.objects.filter(**name).latest("pk").email
        yield "by invoice number", *self._copies.choice(self._invoices)
        yield "for an unknown name", f"{self._line().customer.first_name} Niemandsberger", _NOTHING_FOUND
        yield "for an unknown number", f"0699 {self._copies.randrange(10**7, 10**8)}", _NOTHING_FOUND


_NOTHING_FOUND = "Keine Einträge"
_TERMS: dict[str, Callable[[Line], str]] = {
    "by number": str,
    "by a number's last six digits": lambda line: line.msisdn[-6:],
    "by e-mail": lambda line: line.customer.email,
    "by customer number": lambda line: str(line.customer.number),
    "by SIM number": lambda line: line.sims.get().iccid,
}
_NAMES: dict[str, tuple[str, Callable[[str], str], tuple[str, ...]]] = {
    "by name": ("{first_name} {last_name}", str, ("first_name", "last_name")),
    "by name without accents": ("{last_name}, {first_name}", plain, ("first_name", "last_name")),
    "by surname alone": ("{last_name}", str, ("last_name",)),
}


def find(term: str) -> str:
    return f"{reverse('admin:accounts_customer_find')}?{urlencode({'q': term})}"


def _at(line: Line, service: str, place: int) -> str:
    """The other party or the quantity of the record in this place of the line's usage."""
    record = history.usage_of(line, service=service)[place:].first()
    return (history.other_party_of(record) or history.quantity_of(record)) if record else str(line)


def _member_of_support() -> str:
    """Signed in with both factors."""
    user = User.objects.create_user("support", is_staff=True)
    user.groups.add(Role.SUPPORT.group())
    return _session(user, {DEVICE_ID_SESSION_KEY: TOTPDevice.objects.create(user=user).persistent_id})


def _session(user: User | None, values: dict[str, str] | None = None) -> str:
    assert user
    client = Client()
    client.force_login(user, BACKEND)
    session = client.session
    session.update(values or {})
    session.save()
    return client.cookies[settings.SESSION_COOKIE_NAME].value
