"""Every figure names its clause, or says why it is assumed."""

from datetime import date
from functools import lru_cache
from typing import NamedTuple, Self

from pydantic import BaseModel, ConfigDict, field_validator, model_validator

from takt.tariffs.schema.fields import Amount, Day

EVERYTHING = "all"


class Source(NamedTuple):
    clause: str
    assumed: bool = False


_source = lru_cache(maxsize=10_000)(Source)


class Strict(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class Text(Strict):
    """A name in both languages. A plain string serves for both."""

    de: str
    en: str

    @model_validator(mode="before")
    @classmethod
    def _same_in_both(cls, value: object) -> object:
        return {"de": value, "en": value} if isinstance(value, str) else value


class Sourced(Strict):
    clause: str = ""
    assumed: dict[str, str] = {}
    """The reason for each field that no source gives. A plain string is the reason for all of them."""

    @field_validator("assumed", mode="before")
    @classmethod
    def _one_reason_for_all(cls, value: object) -> object:
        return {EVERYTHING: value} if isinstance(value, str) else value

    @model_validator(mode="after")
    def _has_a_source(self) -> Self:
        if not self.clause and EVERYTHING not in self.assumed:
            raise ValueError("give the `clause` that this comes from, or the reason why it is `assumed`")
        for name, reason in self.assumed.items():
            if name != EVERYTHING and name not in type(self).model_fields:
                raise ValueError(f"`assumed` names {name!r}, which is not a field here")
            if not reason:
                raise ValueError("`assumed` needs a reason")
        return self

    def source(self, field: str = EVERYTHING) -> Source:
        assumed = self.assumed
        return _source(self.clause, field in assumed or EVERYTHING in assumed)


class Figure(Sourced):
    amount: Amount


class Offer(Sourced):
    """Something that a customer can choose, between its printed dates."""

    name: Text
    on_sale_from: Day | None = None
    on_sale_until: Day | None = None

    @model_validator(mode="after")
    def _dates_are_in_order(self) -> Self:
        if self.on_sale_from and self.on_sale_until and self.on_sale_until < self.on_sale_from:
            raise ValueError("`on_sale_until` lies before `on_sale_from`")
        return self

    def on_sale(self, day: date) -> bool:
        return (self.on_sale_from or day) <= day <= (self.on_sale_until or day)
