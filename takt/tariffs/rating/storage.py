"""An explanation as compact JSON: one object a part, with short keys and without what is empty.

Stored records depend on these keys. Add new ones; never change what one means.
"""

from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache
from typing import Any

from takt.core.money import ZERO, plain
from takt.tariffs.rating.values import Part, PartKind
from takt.tariffs.schema import Source


def encode_parts(parts: Iterable[Part]) -> list[dict[str, Any]]:
    return list(map(_encoded, parts))


def _encoded(part: Part) -> dict[str, Any]:
    fields = _terms(part.kind, part.source, part[4:10]).copy()
    if amount := part.amount:
        fields["a"] = plain(amount)
    if quantity := part.quantity:
        fields["q"] = quantity
    if drawn := part.drawn:
        fields["d"] = plain(drawn)
    if size_bytes := part.size_bytes:
        fields["b"] = size_bytes
    if eu_kb := part.eu_kb:
        fields["e"] = eu_kb
    return fields


@lru_cache(maxsize=5000)
def _terms(kind: PartKind, source: Source, terms: tuple[Any, ...]) -> dict[str, Any]:
    """What many records have in common."""
    step, price, name, group, holding, measure = terms
    fields = {"k": str(kind), "c": source.clause, "x": int(source.assumed), "s": step, "p": price and plain(price)}
    fields |= {"n": name, "g": group, "h": holding, "m": str(measure)}
    return {key: value for key, value in fields.items() if value}


def decode_parts(stored: Iterable[dict[str, Any]]) -> tuple[Part, ...]:
    return tuple(
        Part(
            kind=PartKind(fields["k"]),
            source=Source(fields.get("c", ""), "x" in fields),
            amount=Decimal(fields.get("a", ZERO)),
            quantity=fields.get("q", 0),
            step=fields.get("s", ""),
            price=Decimal(fields.get("p", ZERO)),
            name=fields.get("n", ""),
            group=fields.get("g", ""),
            holding=fields.get("h", 0),
            measure=fields.get("m", ""),
            drawn=Decimal(fields.get("d", ZERO)),
            size_bytes=fields.get("b", 0),
            eu_kb=fields.get("e", 0),
        )
        for fields in stored
    )
