"""Customers' logins."""

from axes.helpers import get_client_ip_address
from axes.utils import reset
from django.db import transaction
from django.db.models import QuerySet, Subquery
from django.db.models.functions import Lower
from django.http import HttpRequest

from takt.accounts.models import Customer, Line, Tenure, User
from takt.core.queries import Query
from takt.tariffs.numbers import BadNumber, normalise_msisdn


@transaction.atomic
def login_of(customer: Customer) -> User:
    """The customer's login. A new one has no password yet."""
    user = Customer.objects.select_for_update().get(pk=customer.pk).user
    if user is None:
        user = User.objects.create_user(username=f"customer-{customer.pk}")
        Customer.objects.filter(pk=customer.pk).update(user=user)
    customer.user = user
    return user


def canonical_identifier(text: str) -> str:
    """One spelling for each phone number and e-mail address."""
    try:
        return normalise_msisdn(text)
    except BadNumber:
        return text.strip().lower()


def customers_known_as(identifier: str) -> QuerySet[Customer]:
    """By a phone number in any spelling or by e-mail. Members of a family may share an address."""
    identifier = canonical_identifier(identifier)
    customers = Customer.objects.select_related("user").order_by("pk")
    if "@" in identifier:
        return customers.alias(address=Lower("email")).filter(address=identifier)
    # Its latest holder, who can still sign in to ask for a payout after the number has gone.
    holder = Tenure.objects.filter(msisdn=identifier).order_by("-starts_at").values("line")[:1]
    return customers.filter(lines=Subquery(holder))


def lines_of(user: User) -> QuerySet[Line]:
    """All that a login may see. Front doors find a customer's lines through this alone."""
    if not user.is_authenticated:
        return Line.objects.none()
    return _lines_of(user)


def list_lines_of(user: User) -> list[Line]:
    """All of `lines_of`, more quickly."""
    return _LINES.all(user.pk) if user.is_authenticated else []


def _lines_of(user: User) -> QuerySet[Line]:
    return Line.objects.filter(customer__user=user).select_related("customer").order_by("pk")


_LINES = Query(lambda user: _lines_of(user).select_related("account"))


def forget_failures(request: HttpRequest, identifier: str) -> None:
    """Not for an address that a family shares: one member could go on guessing another's password."""
    if customers_known_as(identifier).count() == 1:
        reset(ip=get_client_ip_address(request), username=canonical_identifier(identifier))
