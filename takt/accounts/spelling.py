"""Text as the search compares it. A column holds these very expressions, so a change to one needs a migration."""

from django.contrib.postgres.indexes import GinIndex, OpClass
from django.db.models import Func, TextField, Value
from django.db.models.functions import Concat


class Folded(Func):
    """Müller, MUELLER and Muller become one spelling, as do Weiß and Weiss."""

    template = (
        r"regexp_replace(lower(regexp_replace(normalize(replace(%(expressions)s, 'ß', 'ss'), NFD),"
        r" '[\u0300-\u036f]', '', 'g')), '([aou])e', '\1', 'g')"
    )
    output_field = TextField()


_SPACE = Value(" ")
NAMES_AND_EMAIL = Folded(
    Concat("first_name", _SPACE, "last_name", _SPACE, "company", _SPACE, "email", output_field=TextField())
)
"""Of a customer."""


def index_of_parts(*texts: Func | str, name: str) -> GinIndex:
    """Finds any part of a text from three characters on. `icontains` needs one on `Upper` of its field."""
    # Every search reads the whole list of pending changes, which by default grows to 4 MB.
    return GinIndex(*(OpClass(text, name="gin_trgm_ops") for text in texts), name=name, gin_pending_list_limit=128)
