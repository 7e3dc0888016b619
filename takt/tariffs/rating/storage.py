"""An explanation as compact JSON: one object a part, with short keys and without what is empty.

Stored records depend on these keys. Add new ones; never change what one means.
"""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from takt.core.money import ZERO, plain
from takt.tariffs.rating.values import Part, PartKind
from takt.tariffs.schema import Source


def encode_parts(parts: Iterable[Part]) -> list[dict[str, Any]]:
    return [_encoded(part) for part in parts]


def _encoded(part: Part) -> dict[str, Any]:  # noqa: C901 - a loop over the keys takes three times as long
    kind, (clause, assumed), amount, quantity, step, price, name, group, holding, measure, drawn, size, eu_kb = part
    fields: dict[str, Any] = {"k": str(kind)}
    if clause:
        fields["c"] = clause
    if assumed:
        fields["x"] = 1
    if amount:
        fields["a"] = plain(amount)
    if quantity:
        fields["q"] = quantity
    if step:
        fields["s"] = step
    if price:
        fields["p"] = plain(price)
    if name:
        fields["n"] = name
    if group:
        fields["g"] = group
    if holding:
        fields["h"] = holding
    if measure:
        fields["m"] = str(measure)
    if drawn:
        fields["d"] = plain(drawn)
    if size:
        fields["b"] = size
    if eu_kb:
        fields["e"] = eu_kb
    return fields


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
