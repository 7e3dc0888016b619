"""The demo's logins are public, so production lets none of them in, whichever database it is given."""

from functools import lru_cache

from django.conf import settings
from django.contrib.auth.hashers import check_password

from takt.accounts.models import Customer, User

PASSWORD = "takt-demo"  # noqa: S105 - printed for every visitor


def is_shut_out(user: User) -> bool:
    """Fictional customers for good, and staff until they are given another password."""
    if not settings.PRODUCTION:
        return False
    if user.is_staff:
        return _is_of_the_public_password(user.password)
    return hasattr(user, "customer") and user.customer.is_fictional


@lru_cache(maxsize=4096)
def _is_of_the_public_password(password_hash: str) -> bool:
    return check_password(PASSWORD, password_hash)


def database_began_as_demo() -> bool:
    """The demo fills only a database that has no customers."""
    return bool(Customer.objects.order_by("pk").values_list("is_fictional", flat=True).first())
