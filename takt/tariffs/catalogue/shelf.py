"""The published versions, and which of them is in force."""

import hashlib
import json
from collections import defaultdict
from datetime import date, datetime
from functools import lru_cache
from typing import NamedTuple

from django.utils.translation import gettext as _

from takt.core.dates import day_of
from takt.core.refusals import Refusal, Refused
from takt.core.statements import Statement
from takt.tariffs.models import CatalogueVersion
from takt.tariffs.rating import NoPrice
from takt.tariffs.schema import Catalogue

_VERSIONS = Statement(
    "SELECT brand, valid_from, number, id, digest FROM tariffs_catalogueversion ORDER BY valid_from DESC, number DESC"
)
STAMP = "SELECT count(*) || ':' || sum(id) || ':' || max(published_at) FROM tariffs_catalogueversion"
"""SQL for a text that changes with each version that is published."""

_parsed: dict[str, Catalogue] = {}
"""By checksum. A version never changes, so nothing here can go stale."""


class Version(NamedTuple):
    valid_from: date
    number: int
    id: int
    digest: str

    @property
    def catalogue(self) -> Catalogue:
        if self.digest not in _parsed:
            document = CatalogueVersion.objects.values_list("document", flat=True).get(pk=self.id)
            _parsed[self.digest] = Catalogue.model_validate(document)
        return _parsed[self.digest]


class Shelf:
    """The versions that were published when it was made. Make one for a request, a batch or a transaction."""

    def __init__(self) -> None:
        self._by_brand: dict[str, list[Version]] = defaultdict(list)
        self._by_id: dict[int, Version] = {}
        for brand, *fields in _VERSIONS.rows():
            version = Version(*fields)
            self._by_brand[brand].append(version)
            self._by_id[version.id] = version

    @property
    def brands(self) -> list[str]:
        return sorted(self._by_brand)

    def version(self, version_id: int) -> Version:
        return self._by_id[version_id]

    def versions(self, brand: str) -> list[Version]:
        """The latest first."""
        return self._by_brand.get(brand, [])

    def in_force(self, brand: str, day: date) -> Version:
        """The version that began last. Of two that began on one day, the later one corrects the earlier."""
        for version in self.versions(brand):
            if version.valid_from <= day:
                return version
        raise NoPrice(f"{brand} has no prices for {day.isoformat()}")

    def catalogue(self, brand: str, at: datetime) -> Catalogue:
        return self.version_at(brand, at).catalogue

    def version_at(self, brand: str, at: datetime) -> Version:
        """For names, terms and fees. Unlike prices, they reach back to before the first version."""
        if not self.versions(brand):
            message = _("There is no brand %(name)r. Choose from: %(known)s.")
            raise Refused(Refusal.INVALID, message % {"name": brand, "known": ", ".join(self.brands)})
        day = max(day_of(at), self.versions(brand)[-1].valid_from)
        return self.in_force(brand, day)


@lru_cache(maxsize=1)
def shelf_with(_stamp: str | None) -> Shelf:
    """For one who has just read `STAMP`: the last shelf again, unless that has changed."""
    return Shelf()


class TrialShelf(Shelf):
    """As if a draft were in force for its brand. For previews, which are rolled back."""

    def __init__(self, catalogue: Catalogue, digest: str) -> None:
        super().__init__()
        _parsed[digest] = catalogue
        self._by_brand[catalogue.brand] = [
            version._replace(digest=digest) for version in self.versions(catalogue.brand)
        ]


def digest_of(document: object) -> str:
    return hashlib.sha256(json.dumps(document, sort_keys=True).encode()).hexdigest()


def find_tariff(brand: str, tariff: str, at: datetime) -> tuple[Catalogue, str]:
    """The brand's catalogue and the key of the tariff, which is the standard one if none is named."""
    catalogue = Shelf().catalogue(brand, at)
    tariff = tariff or catalogue.standard_tariff
    if tariff not in catalogue.tariffs:
        message = _("%(brand)s has no tariff %(name)r. Choose from: %(known)s.")
        known = ", ".join(sorted(catalogue.tariffs))
        raise Refused(Refusal.INVALID, message % {"brand": catalogue.name, "name": tariff, "known": known})
    return catalogue, tariff
