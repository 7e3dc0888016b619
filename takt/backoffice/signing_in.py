"""After the password, staff give a code from their authenticator app. At their first sign-in they set it up."""

from collections.abc import Callable
from datetime import timedelta
from typing import Any

import django_otp
from django import forms
from django.conf import settings
from django.contrib import admin, messages
from django.contrib.auth import logout
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.deprecation import MiddlewareMixin
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.safestring import mark_safe
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django_otp.middleware import OTPMiddleware
from django_otp.models import Device
from django_otp.plugins.otp_totp.models import TOTPDevice
from unfold.widgets import UnfoldAdminTextInputWidget

from takt.accounts import second_factor
from takt.accounts.models import User
from takt.core.queries import Query

TIME_FOR_THE_CODE = timedelta(minutes=15)
"""From the password. An older session can neither guess at codes nor, after a reset, set up an app of its own."""
_PASSWORD_AT = "backoffice.password_at"  # noqa: S105 - a session key

_APP: Query[TOTPDevice] = Query(lambda key: TOTPDevice.objects.filter(pk=key))


class DeviceMiddleware(OTPMiddleware):
    """django-otp's, with a prepared statement for the usual kind of device."""

    def _device_from_persistent_id(self, persistent_id: str) -> Any:
        kind, _slash, key = persistent_id.partition("/")
        if kind == TOTPDevice.model_label() and key.isdecimal():
            return _APP.first(int(key))
        return super()._device_from_persistent_id(persistent_id)


class SecondFactorMiddleware(MiddlewareMixin):
    """Guards the whole admin site, however the session came about."""

    def process_view(self, request: HttpRequest, view: Callable[..., Any], *_arguments: Any) -> HttpResponse | None:
        match = request.resolver_match
        if match and match.app_name == "admin" and match.url_name not in ("login", "logout") and _owes_code(request):
            return redirect_to_login(request.get_full_path(), reverse("staff_code"))
        return None


def note_password(request: HttpRequest, user: User, **signal: Any) -> None:
    if user.is_staff:
        request.session[_PASSWORD_AT] = timezone.now().timestamp()
        request.session.pop(django_otp.DEVICE_ID_SESSION_KEY, None)


class CodeForm(forms.Form):
    code = forms.CharField(
        label=_("Code from your authenticator app"),
        max_length=40,
        widget=UnfoldAdminTextInputWidget({"autocomplete": "one-time-code", "autofocus": True, "spellcheck": "false"}),
    )

    def refuse(self) -> None:
        self.add_error(
            "code", _("This code is wrong or already used. Wait for the next one: each failure adds a pause.")
        )


@never_cache
@sensitive_post_parameters()
def second_step(request: HttpRequest) -> HttpResponse:
    user = request.user
    if not (isinstance(user, User) and _owes_code(request)):
        return redirect(_next(request))
    if timezone.now().timestamp() - request.session.get(_PASSWORD_AT, 0) > TIME_FOR_THE_CODE.total_seconds():
        logout(request)
        messages.error(request, gettext("That took too long. Please sign in again."))
        return redirect_to_login(_next(request), reverse("admin:login"))
    form = CodeForm(request.POST if request.method == "POST" else None)
    return (_ask if second_factor.has_second_factor(user) else _set_up)(request, user, form)


def _owes_code(request: HttpRequest) -> bool:
    user = request.user
    if not (isinstance(user, User) and user.is_staff) or user.is_verified():  # type: ignore[attr-defined]
        return False
    return settings.STAFF_NEED_SECOND_FACTOR or second_factor.has_second_factor(user)


def _ask(request: HttpRequest, user: User, form: CodeForm) -> HttpResponse:
    if form.is_valid():
        if device := second_factor.verify(user, form.cleaned_data["code"]):
            _admit(request, device)
            return redirect(_next(request))
        form.refuse()
    return _page(request, form=form)


def _set_up(request: HttpRequest, user: User, form: CodeForm) -> HttpResponse:
    device = second_factor.begin_setup(user)
    if form.is_valid():
        if codes := second_factor.confirm_setup(user, form.cleaned_data["code"]):
            _admit(request, device)
            return _page(request, codes=codes, next=_next(request))
        form.refuse()
    qr = mark_safe(second_factor.qr_svg(device))  # noqa: S308 - a drawing, with no text in it
    return _page(request, form=form, qr=qr, key=second_factor.typed_key(device))


def _admit(request: HttpRequest, device: Device) -> None:
    del request.session[_PASSWORD_AT]
    request.session.cycle_key()
    django_otp.login(request, device)


def _next(request: HttpRequest) -> str:
    wanted, start = request.GET.get("next", ""), reverse("admin:index")
    return wanted if wanted.startswith(start) and url_has_allowed_host_and_scheme(wanted, None) else start


def _page(request: HttpRequest, **context: Any) -> HttpResponse:
    common = admin.site.each_context(request) | {"title": _("Two-step sign-in")}
    return render(request, "backoffice/second_step.html", common | context)
