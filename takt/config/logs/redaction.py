"""Takes secrets and personal data out of text. Faults quote whatever they were given, so no caller is relied on."""

import os
import re
import traceback
from collections.abc import Collection
from urllib.parse import unquote

HIDDEN = "[hidden]"
SECRET_NAME = r"(?:passw|secret|token|puk|voucher|session_?id|signature|api_?key)"  # noqa: S105
_SHORTEST_SECRET = 6
"""Replacing a shorter one would garble ordinary words, and give it away by the gaps."""

_RULES = [
    (re.compile(pattern, re.DOTALL), replacement)
    for pattern, replacement in (
        # PostgreSQL quotes rows and statements from here on, over any number of lines.
        (r"(DETAIL|CONTEXT|QUERY|LINE \d+): (?!\[hidden]\n).*", rf"\1: {HIDDEN}\n"),
        (r"(invalid input \w+ for [\w ]+|out of range|malformed \w+ literal): \".*", rf"\1: {HIDDEN}\n"),
        # Celery quotes the arguments of a task that it cannot read, and of every task when debugging.
        (r"(full contents of the message|TaskPool: Apply|Can't decode message body).*", rf"\1 {HIDDEN}\n"),
        (r"(://)[^\s/@:]*:[^\s/]*@", rf"\1{HIDDEN}@"),
        (r"\?[\w%.\[\]-]{1,100}=[^\s\"]*", f"?{HIDDEN}"),
        (r"(/password/set/)[^\s\"']+", rf"\1{HIDDEN}"),
        (r"\b(takt_(?=[\w-]{43})|[sr]k_live_|[sr]k_test_|whsec_|argon2\$)[\w$=,+/-]+", rf"\1{HIDDEN}"),
        (r"\b(Bearer|Basic) [\w.~+/=-]{8,}", rf"\1 {HIDDEN}"),
        (rf"(?i)({SECRET_NAME}\w{{0,20}}(?:=|[\"']: ?\[?))(?:b?'[^']*'|\"[^\"]*\"|[^\s&,;)]+)", rf"\1{HIDDEN}"),
        (r"(?<![\w.+-])[\w.+-]+(@|%40)(?=[\w-]+\.[A-Za-z])", r"…\1"),
    )
]
_OCTET = r"(?:25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)"
_NUMBER = re.compile(
    rf"""
    (?P<harmless>\b(?:
        20\d\d-[01]\d-[0-3]\d(?:[ T]\d\d:\d\d(?::\d\d(?:[.,]\d{{1,6}})?)?)?(?!\d)
        | [0-9a-f]{{8}}(?:-[0-9a-f]{{4}}){{3}}-[0-9a-f]{{12}}\b
        | {_OCTET}(?:\.{_OCTET}){{3}}(?!\.?\d)(?::\d{{1,5}}(?=\ \(\d+\)))?
        | (?<![.\d])\d{{1,4}}\.\d+s\b
    ))
    | \d(?:(?:%20|%2[Ff]|%C2%A0|\\xa0|[ \u00a0\u202f()/.+–-]){{0,3}}\d){{6,}}
    """,
    re.VERBOSE,
)


def redact(text: str, secrets: Collection[str] = ()) -> str:
    for secret in sorted(secrets, key=len, reverse=True):
        if len(secret) >= _SHORTEST_SECRET:
            text = text.replace(secret, HIDDEN)
    for pattern, replacement in _RULES:
        text = pattern.sub(replacement, text)
    return mask_numbers(text)


def mask_numbers(text: str) -> str:
    """Seven digits or more, however they are spaced, keep their first four: phone numbers, IMSIs, IBANs and codes."""
    return _NUMBER.sub(lambda found: found["harmless"] or f"{found[0][:4]}…", text)


def redacted_traceback(error: BaseException, secrets: Collection[str] = ()) -> str:
    """Piece by piece, so that what is cut from one message ends with that message. Frames hold only source code."""
    pieces = traceback.format_exception(error)
    return "".join(piece if piece.startswith('  File "') else redact(piece, secrets) for piece in pieces).rstrip()


def configured_secrets() -> set[str]:
    found = set()
    for name, value in os.environ.items():
        if name.startswith(("TAKT_", "PG")) and re.search(SECRET_NAME, name, re.IGNORECASE):
            found |= {value, *value.split()}
        elif name.endswith("_URL") and (password := re.search(r"://[^/@:]*:([^/]+)@", value)):
            found |= {password[1], unquote(password[1])}
    return found
