"""A second factor for any login: an authenticator app (TOTP), with recovery codes for the day it is lost."""

import hashlib
import secrets
from base64 import b32encode
from datetime import timedelta
from urllib.parse import quote, urlencode

import segno
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from django_otp.models import Device
from django_otp.plugins.otp_static.models import StaticDevice, StaticToken
from django_otp.plugins.otp_totp.models import TOTPDevice

from takt.accounts.messages import Kind, notify
from takt.accounts.models import Customer, User
from takt.accounts.preferences import main_line
from takt.core.queries import Query
from takt.core.refusals import Refusal, Refused

RECOVERY_CODES = 10
SETUP_LIFE = timedelta(hours=1)
_APP_CODE_LENGTH = 6
_UNMISTAKABLE = "abcdefghjkmnpqrstuvwxyz23456789"

_CONFIRMED_APPS: Query[int] = Query(
    lambda user: TOTPDevice.objects.filter(user=user, confirmed=True).values_list("pk", flat=True)
)


def has_second_factor(user: User) -> bool:
    return bool(_CONFIRMED_APPS.all(user.pk))


@transaction.atomic
def verify(user: User, code: str) -> Device | None:
    """The device that a code belongs to, for `django_otp.login`. No code works twice.

    After a wrong code, even a right one is refused for 1, 2, 4... seconds. Call it outside any transaction that may
    be rolled back, or the failure is forgotten with it.
    """
    if not (code := _as_meant(code)):
        return None
    if len(code) <= _APP_CODE_LENGTH:
        return _accepting(_apps(user, confirmed=True), code)
    return _accepting(StaticDevice.objects.filter(user=user.pk, confirmed=True), _digest(user, code))


@transaction.atomic
def begin_setup(user: User) -> TOTPDevice:
    """It counts only after `confirm_setup`. Asking again within the hour gives the same key."""
    _lock(user)
    if has_second_factor(user):
        raise Refused(Refusal.INVALID, _("Two-step sign-in is already on. Turn it off before you set up another app."))
    if pending := _pending(user).first():
        return pending
    _apps(user, confirmed=False).delete()
    return TOTPDevice.objects.create(user_id=user.pk, name="app", confirmed=False)


def app_url(device: TOTPDevice, *, issuer: str, account: str) -> str:
    """Opens an authenticator app, which lists the login under these names."""
    query = urlencode({"secret": b32encode(device.bin_key), "issuer": issuer}, quote_via=quote)
    return f"otpauth://totp/{quote(issuer)}:{quote(account)}?{query}"


def qr_svg(device: TOTPDevice, url: str = "") -> str:
    """An <svg> element, black on white in either colour scheme, as scanners need it."""
    code = segno.make(url or device.config_url, error="m")
    return code.svg_inline(scale=4, dark="#000", light="#fff", svgclass="qr", lineclass=None)


def typed_key(device: TOTPDevice) -> str:
    """For an app that cannot scan."""
    return _in_fours(b32encode(device.bin_key).decode(), " ")


@transaction.atomic
def confirm_setup(user: User, code: str) -> list[str] | None:
    """The recovery codes, here and never again, or None for a wrong code. A customer is sent a notice."""
    _lock(user)
    device = _accepting(_pending(user), _as_meant(code))
    if device is None:
        return None
    device.confirmed = True
    device.save()
    _notify(user)
    return _new_recovery_codes(user)


def recovery_codes_left(user: User) -> int:
    return int(StaticToken.objects.filter(device__user=user.pk).count())


@transaction.atomic
def remove(user: User) -> None:
    """A customer who had a second factor is sent a notice."""
    _lock(user)
    if has_second_factor(user):
        _notify(user)
    for model in (TOTPDevice, StaticDevice):
        model.objects.filter(user=user.pk).delete()


def _apps(user: User, *, confirmed: bool) -> QuerySet[TOTPDevice]:
    apps: QuerySet[TOTPDevice] = TOTPDevice.objects.filter(user=user.pk, confirmed=confirmed)
    return apps


def _pending(user: User) -> QuerySet[TOTPDevice]:
    return _apps(user, confirmed=False).filter(created_at__gt=timezone.now() - SETUP_LIFE)


def _accepting(devices: QuerySet[Device], code: str) -> Device | None:
    return next((device for device in devices.select_for_update() if device.verify_token(code)), None)


def _new_recovery_codes(user: User) -> list[str]:
    codes = ["".join(secrets.choice(_UNMISTAKABLE) for _place in range(12)) for _code in range(RECOVERY_CODES)]
    device = StaticDevice.objects.create(user_id=user.pk, name="recovery codes")
    StaticToken.objects.bulk_create(StaticToken(device=device, token=_digest(user, code)) for code in codes)
    return [_in_fours(code, "-") for code in codes]


def _digest(user: User, code: str) -> str:
    """Cut to the 16 characters that django-otp stores."""
    return b32encode(hashlib.sha256(f"{user.pk}:{code}".encode()).digest()).decode()[:16]


def _as_meant(code: str) -> str:
    return "".join(filter(str.isalnum, code)).lower()


def _in_fours(text: str, separator: str) -> str:
    return separator.join(text[start : start + 4] for start in range(0, len(text), 4))


def _lock(user: User) -> None:
    User.objects.select_for_update(no_key=True).get(pk=user.pk)


def _notify(user: User) -> None:
    customer = Customer.objects.filter(user=user.pk).first()
    if customer and (line := main_line(customer)):
        notify(line, Kind.TWO_FACTOR_CHANGED, at=timezone.now())
