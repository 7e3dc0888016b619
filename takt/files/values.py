"""Reads a cell's trimmed text as a value. Each parser raises BadValue rather than guess."""

import re
import unicodedata

from takt.files.errors import BadValue, quoted
from takt.files.moments import parse_day, parse_moment
from takt.files.numbers import parse_amount, parse_count, refuse_scientific

__all__ = ["parse_amount", "parse_count", "parse_day", "parse_flag", "parse_identifier", "parse_moment"]

_TEXT_FORMULA = re.compile(r'="([^"]*)"')
_YES = frozenset({"yes", "ja", "true", "wahr", "1"})
_NO = frozenset({"no", "nein", "false", "falsch", "0", ""})


def parse_identifier(text: str) -> str:
    """An id, phone number or ICCID, without what a spreadsheet or copy and paste has added to it."""
    if not text.isprintable():
        text = "".join(character for character in text if unicodedata.category(character) != "Cf").strip()
    if text[:1] in "='":
        formula = _TEXT_FORMULA.fullmatch(text)
        text = formula[1] if formula else text.removeprefix("'")
    text = text.strip()
    if "E" in text or "e" in text:
        refuse_scientific(text)
    return text


def parse_flag(text: str) -> bool:
    word = text.casefold()
    if word not in _YES and word not in _NO:
        raise BadValue(f"{quoted(text)} is neither yes nor no. Write yes, no, ja, nein, true, false, 1 or 0.")
    return word in _YES
