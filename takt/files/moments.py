"""Dates and times, in ISO 8601 or Austrian notation."""

import re
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from takt.files.errors import BadValue, quoted

_VIENNA = ZoneInfo("Europe/Vienna")
_YEARS = range(1900, 2200)
_ZONE_HOURS = {"Z": 0, "UTC": 0, "GMT": 0, "CET": 1, "MEZ": 1, "CEST": 2, "MESZ": 2}

_TIME = (
    r"(?:(?:T|,? +)(?P<hour>\d{1,2})(?P<colon>:|(?<=T\d\d))(?P<minute>\d\d)"
    r"(?:(?P=colon)(?P<second>\d\d)(?:[.,](?P<fraction>\d{1,9}))?)?"
    rf" ?(?:(?P<zone>{'|'.join(_ZONE_HOURS)})|(?P<sign>[-+])(?P<hours>0\d|1[0-4])(?::?(?P<minutes>[0-5]\d))?)?)?"
)
_NOTATIONS = [
    re.compile(day + _TIME, re.ASCII | re.IGNORECASE)
    for day in (
        r"(?P<year>\d{4})[-/.](?P<month>\d{1,2})[-/.](?P<day>\d{1,2})",
        r"(?P<day>\d{1,2})\. ?(?P<month>\d{1,2})\. ?(?P<year>\d{4})",
        r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)(?=T)",
    )
]
# What machines write, and `datetime` reads by itself.
_ISO_LOCAL = r"(?:19|2[01])\d\d-\d\d-\d\d[T ](?:[01]\d|2[0-3]):\d\d:\d\d(?:\.\d{1,6})?"
_ISO_OFFSET = r"(?:Z|[-+](?:0\d|1[0-4]):[0-5]\d)"
WITH_OFFSET = _ISO_LOCAL + _ISO_OFFSET
_ISO = re.compile(f"{WITH_OFFSET}?", re.ASCII)
_KNOWN_MISTAKES = {
    re.compile(r"\d{1,2}[-/.] ?\d{1,2}[-/.] ?\d\d(?!\d).*"): "has a two-digit year, so its century is unknown",
    re.compile(r"\d{1,2}[-/]\d{1,2}[-/]\d{4}.*"): "is in a notation where either the day or the month may come first",
    re.compile(r"\d+([.,]\d+)?"): "is a bare number, perhaps a date that lost its format in a spreadsheet",
}
_DAY_ADVICE = "Write it like 2026-03-17 or 17.03.2026."
_MOMENT_ADVICE = "Write it like 2026-03-17 14:05 or 17.03.2026 14:05."


def parse_moment(text: str, zone: ZoneInfo = _VIENNA) -> datetime:
    """The instant in UTC. A time with no offset is local to `zone`."""
    if _ISO.fullmatch(text):
        try:
            written = datetime.fromisoformat(text)
        except ValueError:
            pass  # The general reader below names the cause.
        else:
            if written.tzinfo is None:
                return (written - _local_offset(text, written, zone)).replace(tzinfo=UTC)
            return written.astimezone(UTC)
    match, written = _read(text, _MOMENT_ADVICE)
    if match["hour"] is None:
        raise BadValue(f"{quoted(text)} has no time of day. {_MOMENT_ADVICE}")
    if match["zone"]:
        offset = timedelta(hours=_ZONE_HOURS[match["zone"].upper()])
    elif match["sign"]:
        offset = timedelta(hours=int(match["hours"]), minutes=int(match["minutes"] or 0)) * int(match["sign"] + "1")
    else:
        offset = _local_offset(text, written, zone)
    return (written - offset).replace(tzinfo=UTC)


def parse_day(text: str) -> date:
    _match, written = _read(text, _DAY_ADVICE)
    if written.time() != time.min:
        raise BadValue(f"{quoted(text)} has a time of day, where only a date belongs. {_DAY_ADVICE}")
    return written.date()


def _read(text: str, advice: str) -> tuple[re.Match[str], datetime]:
    tidy = " ".join(text.split())
    for notation in _NOTATIONS:
        if match := notation.fullmatch(tidy):
            return match, _as_written(text, match)
    causes = (cause for mistake, cause in _KNOWN_MISTAKES.items() if mistake.fullmatch(tidy))
    raise BadValue(f"{quoted(text)} {next(causes, 'is not a date in a known notation')}. {advice}")


def _as_written(text: str, match: re.Match[str]) -> datetime:
    year, month, day, hour, minute, second = [
        int(part or 0) for part in match.group("year", "month", "day", "hour", "minute", "second")
    ]
    if year not in _YEARS:
        raise BadValue(f"{quoted(text)} is outside the years {_YEARS[0]} to {_YEARS[-1]}. Correct the year.")
    microsecond = int((match["fraction"] or "").ljust(6, "0")[:6])
    try:
        return datetime(year, month, day, hour, minute, second, microsecond)  # noqa: DTZ001 - the zone comes later
    except ValueError as error:
        raise BadValue(f"{quoted(text)} does not exist: {error}. Correct it.") from None


def _local_offset(text: str, local: datetime, zone: ZoneInfo) -> timedelta:
    before = zone.utcoffset(local) or timedelta()
    after = zone.utcoffset(local.replace(fold=1)) or timedelta()
    if before == after:
        return before
    place = zone.key.rpartition("/")[2].replace("_", " ")
    if before > after:
        first, second = (local.replace(tzinfo=zone, fold=fold).isoformat()[-6:] for fold in (0, 1))
        raise BadValue(
            f"{quoted(text)} occurs twice in {place}, as the clocks go back that night. "
            f"Add {first} for the first time or {second} for the second."
        )
    raise BadValue(
        f"{quoted(text)} never occurs in {place}, as the clocks go forward that night. "
        "Correct the time or add its offset."
    )
