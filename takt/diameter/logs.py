"""A fault's own text may quote a telephone number or an IMSI. No handler gets those, whatever its format."""

import logging
import sys

from takt.config.logs.redaction import mask_numbers, redacted_traceback

logger = logging.getLogger("takt.diameter")


def masked(text: str) -> str:
    return mask_numbers(text)


def log_fault(what: str) -> None:
    error = sys.exception()
    logger.error("%s\n%s", what, redacted_traceback(error) if error else "")
