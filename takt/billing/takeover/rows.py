"""One row of a lines file."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import partial

from django.core.exceptions import ValidationError
from django.core.validators import validate_email

from takt.accounts.sims import parse_iccid, parse_imsi, parse_puk
from takt.core.money import ZERO, round_half_up
from takt.files.columns import Cells
from takt.files.errors import BadValue
from takt.files.values import parse_amount, parse_day, parse_flag, parse_identifier
from takt.tariffs.numbers import normalise_msisdn
from takt.tariffs.schema import MB, Measure

REQUIRED_COLUMNS = ("msisdn", "brand", "tariff", "first_name", "last_name", "birth_date", "activated_on", "balance")
OPTIONAL_COLUMNS = (
    *("email", "iccid", "last_top_up_on", "bonus", "customer_since", "language", "academic_degree", "business"),
    *("company", "street", "postcode", "city", "imsi", "puk"),
    *(
        "iban",
        "account_holder",
        "mandate_reference",
        "mandate_signed_on",
        "billed_until",
        "minimum_term_until",
        "monthly_fee",
    ),
    *("package", "package_until", "package_renews", "units_left", "sms_left", "mb_left"),
)
LARGEST_BALANCE = 1_000_000
PERSON = ("first_name", "last_name", "birth_date", "is_business", "company")


@dataclass(frozen=True)
class RunningPackage:
    key: str
    last_day: date | None
    renews: bool
    left: dict[Measure, Decimal]
    """An allowance that is not named is still whole."""


@dataclass(frozen=True)
class Contract:
    """What only a postpaid line has."""

    iban: str
    account_holder: str
    mandate_reference: str
    mandate_signed_on: date | None
    billed_until: date | None
    """The last day for which the old system billed the monthly fee."""
    minimum_term_until: date | None
    monthly_fee: Decimal | None
    """Where index-linking has moved it from the catalogue's."""


@dataclass(frozen=True)
class LineRow:
    msisdn: str
    brand: str
    tariff: str
    customer: dict[str, object]
    """Fields of `Customer`."""
    activated_on: date
    customer_since: date
    last_top_up_on: date | None
    balance: Decimal
    bonus: Decimal
    iccid: str
    imsi: str
    puk: str
    contract: Contract
    package: RunningPackage | None

    @property
    def person(self) -> tuple[object, ...]:
        """Rows are one customer's when e-mail, name and date of birth all agree. Empty without an e-mail."""
        email = str(self.customer["email"]).lower()
        return (email, *(self.customer[name] for name in PERSON)) if email else ()

    @property
    def claims(self) -> list[tuple[str, object]]:
        """What becomes of a row depends only on the earlier rows that share one of these."""
        named = {"msisdn": self.msisdn, "iccid": self.iccid, "imsi": self.imsi, "person": self.person}
        return [(name, value) for name, value in named.items() if value]


def read_line(row: Mapping[str, str], *, today: date, decimal_comma: bool | None) -> LineRow:
    """Raises `BadValue` naming the column and the cause."""
    cells, past = Cells(row), partial(_past_day, today=today)
    amount = partial(_amount, decimal_comma=decimal_comma)
    positive = partial(_amount, decimal_comma=decimal_comma, lowest=0)
    activated_on = cells.required("activated_on", past)
    return LineRow(
        msisdn=cells.required("msisdn", lambda text: normalise_msisdn(parse_identifier(text))),
        brand=cells.required("brand", str.lower),
        tariff=cells.required("tariff", str.lower),
        customer=_customer(cells, past),
        activated_on=activated_on,
        customer_since=cells.optional("customer_since", past, activated_on),
        last_top_up_on=cells.optional("last_top_up_on", past, None),
        balance=cells.required("balance", amount),
        bonus=cells.optional("bonus", positive, ZERO),
        iccid=cells.optional("iccid", partial(parse_iccid, check_digit=False), ""),
        imsi=cells.optional("imsi", parse_imsi, ""),
        puk=cells.optional("puk", parse_puk, ""),
        contract=Contract(
            iban=cells.optional("iban", str, ""),
            account_holder=cells.optional("account_holder", str, ""),
            mandate_reference=cells.optional("mandate_reference", _mandate_reference, ""),
            mandate_signed_on=cells.optional("mandate_signed_on", past, None),
            billed_until=cells.optional("billed_until", parse_day, None),
            minimum_term_until=cells.optional("minimum_term_until", parse_day, None),
            monthly_fee=cells.optional("monthly_fee", positive, None),
        ),
        package=_package(cells, positive),
    )


def _customer(cells: Cells, past: Callable[[str], date]) -> dict[str, object]:
    optional = {"academic_degree": 50, "company": 200, "street": 200, "postcode": 10, "city": 100}
    return {
        "first_name": cells.required("first_name", partial(_text, longest=150)),
        "last_name": cells.required("last_name", partial(_text, longest=150)),
        "birth_date": cells.required("birth_date", past),
        "email": cells.optional("email", _email, ""),
        "language": cells.optional("language", _language, "de"),
        "is_business": cells.optional("business", parse_flag, False),
        **{name: cells.optional(name, partial(_text, longest=longest), "") for name, longest in optional.items()},
    }


def _package(cells: Cells, quantity: Callable[[str], Decimal]) -> RunningPackage | None:
    columns = ((Measure.UNITS, "units_left", 1), (Measure.SMS, "sms_left", 1), (Measure.DATA, "mb_left", MB))
    given = ((measure, cells.optional(column, quantity, None), scale) for measure, column, scale in columns)
    left = {m: value if scale == 1 else Decimal(int(value * scale)) for m, value, scale in given if value is not None}
    last_day = cells.optional("package_until", parse_day, None)
    if not (key := cells.optional("package", str.lower, "")):
        if last_day or any(left.values()):
            raise BadValue("package: is empty, but the row says when it ends or what is left of it")
        return None
    return RunningPackage(key, last_day, cells.optional("package_renews", parse_flag, True), left)


def _past_day(text: str, today: date) -> date:
    if (day := parse_day(text)) > today:
        raise BadValue(f"{day.isoformat()} lies in the future")
    return day


def _amount(text: str, decimal_comma: bool | None, lowest: int = -LARGEST_BALANCE) -> Decimal:
    amount = parse_amount(text, decimal_comma=decimal_comma)
    if not lowest <= amount <= LARGEST_BALANCE or amount != round_half_up(amount):
        raise BadValue(f"{text!r} is not a number from {lowest} to {LARGEST_BALANCE} with at most four decimal places")
    return amount


def _text(text: str, longest: int) -> str:
    if len(text) > longest:
        raise BadValue(f"is longer than {longest} characters")
    return " ".join(text.split())


def _email(text: str) -> str:
    try:
        validate_email(_text(text, 254))
    except ValidationError:
        raise BadValue(f"{text!r} is not an e-mail address") from None
    return text


def _language(text: str) -> str:
    if text.lower() not in ("de", "en"):
        raise BadValue(f"{text!r} is neither de nor en")
    return text.lower()


def _mandate_reference(text: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9+?/:().,' -]{1,35}", text):
        raise BadValue(f"{text!r} is not a SEPA mandate reference, which has up to 35 Latin letters, digits and signs")
    return text
