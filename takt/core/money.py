"""Euro amounts as exact decimals (rule G1)."""

from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Decimal

CURRENCY = "EUR"
ZERO = Decimal(0)
CENT = Decimal("0.01")
SMALLEST = Decimal("0.0001")


def round_half_up(amount: Decimal, step: Decimal = SMALLEST) -> Decimal:
    return amount.quantize(step, ROUND_HALF_UP)


def round_up(amount: Decimal, step: Decimal) -> Decimal:
    return (amount / step).to_integral_value(ROUND_CEILING) * step


def round_down(amount: Decimal, step: Decimal = SMALLEST) -> Decimal:
    return amount.quantize(step, ROUND_FLOOR)


def as_text(amount: Decimal) -> str:
    """An amount as programs read it: four places, a decimal point, no negative zero."""
    return f"{amount or ZERO:.4f}"


def plain(quantity: Decimal) -> str:
    """A quantity with all of its digits, but no exponent or trailing zeros."""
    text = str(quantity)
    if "E" in text:
        text = f"{quantity:f}"
    return text.rstrip("0").rstrip(".") if "." in text else text
