"""Data sessions (rules G6, P5, P8, R4, R6, R9 to R11).

Every rounding continues from the session's earlier records, so a session costs the same however it was cut up.
"""

from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache

from takt.core.money import ZERO, round_down, round_up
from takt.core.tuples import made
from takt.tariffs.rating.allowances import Payer, payers, stopping_package
from takt.tariffs.rating.case import Case
from takt.tariffs.rating.values import DataLimit, Part, PartKind
from takt.tariffs.schema import GB, KB, MB, Block, Measure

KB_BLOCK = Block.parse("1 KB")
_ADDITION, _ALLOWANCE, _BYTES = PartKind.ADDITION, PartKind.ALLOWANCE, Measure.DATA


def rate_data(case: Case) -> None:
    limit = case.line.data_limit
    unpaid, beyond_share_kb = case.usage.size_bytes, 0
    for payer in payers(case, may_buy=lambda: limit is None or _room(case, limit) > 0) if case.holdings else ():
        covered, beyond = _draw(case, payer, unpaid)
        unpaid, beyond_share_kb = unpaid - covered, beyond_share_kb + beyond
        if not unpaid:
            break
        _surcharge(case, beyond_share_kb)  # It takes its share of the credit and the limit before an addition can.
    if unpaid:
        _charge(case, unpaid)
    if case.in_eu:
        _surcharge(case, beyond_share_kb)
    if limit is not None and (room := _room(case, limit)) < 0:
        case.parts.append(Part(PartKind.LIMIT, limit.source, room, price=limit.ceiling))


def counted_towards_limit(parts: Iterable[Part]) -> Decimal:
    total = ZERO
    for part in parts:
        if part.kind is not _ADDITION:
            total += part.amount
    return total


def _room(case: Case, limit: DataLimit) -> Decimal:
    """What is left under the limit after the parts so far. Negative if they exceed it."""
    return max(ZERO, limit.ceiling - limit.spent) - counted_towards_limit(case.parts)


def _block(case: Case, own: Block) -> Block:
    return (case.roaming.eu_data_block or own) if case.in_eu else own


def _eu_kb(case: Case, size_bytes: int) -> int:
    """How many KB of the session the next bytes begin."""
    before = sum([part.size_bytes for part in (*case.line.session, *case.parts)])
    return KB_BLOCK.needed_for(before + size_bytes) - KB_BLOCK.needed_for(before)


def _draw(case: Case, payer: Payer, unpaid: int) -> tuple[int, int]:
    """The bytes that the allowance covers, and how many KB of them lie beyond its EU share."""
    held, measure, left = payer.held, payer.fit.measure, payer.left
    bytes_per_unit, prepaid = 1 if measure is _BYTES else MB, 0
    for part in case.line.session:
        if part.kind is _ALLOWANCE and part.holding == held.number and part.measure == measure:
            prepaid += int(part.drawn * bytes_per_unit) - part.size_bytes
    block = _block(case, payer.fit.allowance.block or KB_BLOCK)
    drawn_bytes = (
        -(-block.needed_for(unpaid - prepaid) * block.numerator // block.denominator) if unpaid > prepaid else 0
    )
    drawn = Decimal(drawn_bytes) if measure is _BYTES else Decimal(drawn_bytes) / MB
    if left is not None and left < drawn:
        drawn, drawn_bytes = left, int(left * bytes_per_unit)
    covered = min(unpaid, prepaid + drawn_bytes)
    if covered <= 0:
        return 0, 0
    share = case.law.eu_share_kb(payer.package, held.granted.get(measure, ZERO)) if case.in_eu else None
    eu_kb = _eu_kb(case, covered) if case.in_eu else 0
    payer.pay(
        case, quantity=block.needed_for(drawn_bytes), step=block.label, drawn=drawn, size_bytes=covered, eu_kb=eu_kb
    )
    return covered, 0 if share is None else min(eu_kb, max(0, held.eu_used_kb + eu_kb - share))


def _charge(case: Case, unpaid: int) -> None:
    rates = case.rates
    if case.holdings and (stop := stopping_package(case)):
        case.parts.append(Part(PartKind.STOPPED, stop[1].source("additions"), name=stop[0], size_bytes=unpaid))
        return
    if case.like_home:
        block, name, (kind, source, price) = _block(case, rates.data_block), "", rates.mb
    else:
        block, (name, zone) = case.roaming.data_block, case.visited_zone
        kind, source, price = PartKind.ZONE, zone.source("data"), zone.data[case.tariff.payment]
    paid, paid_blocks, paid_bytes = _earlier(case, kind, block, price)
    blocks = block.needed_for(paid_bytes + unpaid)
    cost = _cost_like_home(price, blocks, block, rates.data_rounding) if case.like_home else price * blocks
    eu_kb = _eu_kb(case, unpaid) if case.in_eu else 0
    part = (kind, source, cost - paid, blocks - paid_blocks, block.label, price, name, "", 0, "", ZERO, unpaid, eu_kb)
    case.parts.append(made(Part, part))


@lru_cache(maxsize=5000)
def _cost_like_home(mb: Decimal, blocks: int, block: Block, rounding: Decimal) -> Decimal:
    return round_up(mb * blocks * block.numerator / (block.denominator * MB), rounding)


def _surcharge(case: Case, beyond_share_kb: int) -> None:
    """Sets the record's one surcharge to cover all that it has used so far."""
    kind, kilobytes = PartKind.BEYOND_SHARE, beyond_share_kb
    if case.in_eu and case.line.surcharged:
        kind, kilobytes = PartKind.FAIR_USE, sum(part.eu_kb for part in case.parts)
    if not kilobytes:
        return
    case.parts = [part for part in case.parts if part.kind is not kind]
    surcharge = case.law.data_surcharge
    paid, paid_kilobytes, _bytes = _earlier(case, kind, KB_BLOCK, surcharge.price)
    cost = round_down(surcharge.price * (paid_kilobytes + kilobytes) * KB / GB)
    case.parts.append(Part(kind, surcharge.source, cost - paid, kilobytes, KB_BLOCK.label, surcharge.price))


def _earlier(case: Case, kind: PartKind, block: Block, price: Decimal) -> tuple[Decimal, int, int]:
    """The amount, blocks and bytes of the session's earlier parts on these terms."""
    amount, blocks, size_bytes = ZERO, 0, 0
    for part in case.line.session:
        if (part.kind, part.step, part.price) == (kind, block.label, price):
            amount, blocks, size_bytes = amount + part.amount, blocks + part.quantity, size_bytes + part.size_bytes
    return amount, blocks, size_bytes
