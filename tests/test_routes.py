"""Every route of the URLconf, as a stranger, as another customer and as each role, with GET and POST.

A route fails until it is stated here who may use it, and so does one that lets in anyone else. What the owner of a
line gets at the same addresses is tested with the portal and the API.
"""

import logging
import re
from typing import NamedTuple
from uuid import UUID

import pytest
from django.contrib import admin
from django.contrib.auth.models import AnonymousUser
from django.core.handlers.base import BaseHandler
from django.http import HttpResponse
from django.template.response import SimpleTemplateResponse
from django.test import RequestFactory
from django.urls import URLPattern, URLResolver, include, path, resolve
from django.utils.regex_helper import normalize

from takt.accounts import tokens
from takt.accounts.models import Line, User
from takt.backoffice.models import Right
from takt.backoffice.roles import RIGHTS, Role
from takt.config import urls
from takt.tariffs.models import ServiceNumber
from tests.api import test_routes as api
from tests.portal.routes import address, live
from tests.support import make_line, make_login, when

pytestmark = pytest.mark.slow

SUPPORT, BILLING, PRODUCT, AUDITOR = ({role.value} for role in Role)
STAFF, CUSTOMER, NOBODY = set(Role.values), {"another customer"}, set()
ANYONE = STAFF | CUSTOMER | {"stranger"}


def table(*rows):
    return {name: callers for callers, names in rows for name in names.split()}


PAGES = table(
    (ANYONE, "healthz set_language cards:webhook cards:sandbox portal:home admin:login staff_code"),
    (ANYONE, "livez readyz metrics"),
    (ANYONE, "api:root api:schema api:docs api:unknown"),
    (ANYONE, "portal:login portal:logout portal:language portal:theme portal:public_cost portal:prices"),
    (ANYONE, "portal:price_version portal:terms portal:edition portal:tariffs portal:join portal:set_password"),
    (ANYONE, "portal:register portal:forgot_password portal:enter_code portal:new_password portal:second_step"),
    (STAFF | CUSTOMER, "demo:phone"),
    (CUSTOMER, "portal:password"),
    (SUPPORT | BILLING | AUDITOR, "admin:accounts_customer_find"),
    (CUSTOMER, "portal:security portal:two_step_on portal:two_step_off portal:new_token portal:revoke_token"),
    (STAFF, "admin:index admin:logout admin:password_change admin:password_change_done admin:jsi18n admin:search"),
    (STAFF, "admin:app_list admin:view_on_site"),
    (NOBODY, "admin:autocomplete admin:auth_user_password_change"),
)
READERS = table(
    (STAFF, "tariffs.catalogueversion tariffs.servicenumber billing.notice billing.terms billing.priceindex"),
    (STAFF, "billing.indexlink billing.voucherbatch billing.voucher"),
    (SUPPORT | BILLING, "accounts.customer accounts.line accounts.block accounts.billingaccount accounts.event"),
    (SUPPORT | BILLING, "accounts.message backoffice.staffaction bank.movement cards.payment billing.order"),
    (SUPPORT | BILLING, "billing.entry billing.topup billing.autotopup billing.topuprequest billing.holding"),
    (SUPPORT | BILLING, "billing.invoice billing.openitem billing.payment billing.debit billing.mandate"),
    (SUPPORT | BILLING, "billing.payout billing.security billing.dispute billing.outage"),
    (SUPPORT | BILLING, "billing.usagerecord billing.correction billing.chargingsession"),
    (SUPPORT | PRODUCT, "accounts.sim accounts.poolnumber"),
    (BILLING | PRODUCT, "billing.rerating billing.reratedline billing.depositrate billing.upload"),
    (SUPPORT, "accounts.identification accounts.document accounts.networkorder outbox.delivery"),
    (SUPPORT, "roaming.fairusecase roaming.flag roaming.proof roaming.proofrequest"),
    (BILLING, "billing.importrun billing.heldrecord bank.paymentfile bank.instruction bank.statement"),
    (PRODUCT, "tariffs.cataloguedraft"),
    (AUDITOR, "accounts.user auth.group accounts.apikey backoffice.trafficview"),
)
"""Of each list in the back office, besides the auditor."""
EDITORS = {"tariffs.servicenumber": PRODUCT, "accounts.user": NOBODY, "auth.group": NOBODY}
FURTHER_PAGES = {
    **dict.fromkeys(("accounts_billingaccount_preview", "accounts_document_file", "billing_invoice_pdf")),
    **dict.fromkeys(("billing_terms_file", "roaming_proof_file")),
    **dict.fromkeys(("tariffs_cataloguedraft_prices", "tariffs_catalogueversion_check")),
    "bank_paymentfile_download": Right.HANDLE_BANK,
}
"""Pages of a row that are no action, with the right that each needs beyond reading the list."""
API = {api.PUBLIC: ANYONE, api.OWN_DATA: CUSTOMER, api.CUSTOMER: CUSTOMER}
"""The rest is for the owner or for a key."""

GUARD_NOBODY = ("SecurityMiddleware", "WhiteNoiseMiddleware", "LocaleMiddleware", "CommonMiddleware")
"""Left out, for speed."""

urlpatterns = [*urls.urlpatterns, path("demo/", include("takt.demo.phone.urls"))]


def handler403(request, exception):
    return HttpResponse(status=403)


def handler404(request, exception):
    return HttpResponse(status=404)


class Route(NamedTuple):
    name: str
    template: str
    entry: URLPattern

    @property
    def is_owned(self):
        return "%(line_id)s" in self.template or api.ACCESS.get(self.operation) == api.OWNER

    @property
    def operation(self):
        return next((key for key in api.ACCESS if f"api:{key[1]}" == self.name), None)


def routes(patterns, namespace="", prefix=""):
    for entry in patterns:
        template = prefix + normalize(entry.pattern.regex.pattern)[0][0]
        if isinstance(entry, URLResolver):
            yield from routes(entry.url_patterns, f"{entry.namespace}:" if entry.namespace else namespace, template)
        else:
            yield Route(f"{namespace}{entry.name}", f"/{template}", entry)


def holders(right):
    return {role.value for role in Role if right is None or right in RIGHTS[role]}


def stated_for_admin():
    """For GET and for POST. A POST to a list only searches it."""
    stated = {}
    for model, model_admin in admin.site._registry.items():
        label, prefix = model._meta.label_lower, f"{model._meta.app_label}_{model._meta.model_name}_"
        if label not in READERS:
            continue
        readers, editors = READERS[label] | AUDITOR, EDITORS.get(label, NOBODY)
        actions = () if label in EDITORS else (*model_admin.every_row_action, *model_admin.list_actions)
        rights = {name.removeprefix(prefix): right for name, right in FURTHER_PAGES.items() if name.startswith(prefix)}
        rights |= {action.slug: action.right for action in actions}
        pages = {slug: readers & holders(right) for slug, right in rights.items()}
        pages |= {"changelist": readers, "add": editors, "delete": editors}
        pages |= {"history": readers if label in EDITORS else NOBODY}
        stated |= {f"admin:{prefix}{slug}": (callers, callers) for slug, callers in pages.items()}
        stated[f"admin:{prefix}change"] = (readers, editors)
    return stated


ADMIN = stated_for_admin()


def stated(route, method):
    """Who may use it, or None if nobody has said."""
    if route.name in PAGES:
        return PAGES[route.name]
    if route.name in ADMIN:
        return ADMIN[route.name][method == "post"]
    if route.name == "admin:None" and route.entry.callback.__name__ in ("view", "catch_all_view"):
        return STAFF  # Django's own redirects to a row's page.
    if route.operation:
        return API.get(api.ACCESS.get((method, route.operation[1])), NOBODY)
    return NOBODY if route.name.startswith("portal:") and route.is_owned else None


class Walk:
    def __init__(self, monkeypatch):
        self.line = live(make_line(credit=20))
        account = self.line.customer.lines.get(brand="kurier").account
        self.values = {"line_id": self.line.pk, "account_id": account.pk, "invoice_id": account.invoices.get().pk}
        self.values |= {"brand": "yesss", "colour": "000000", "app_label": "tariffs"}
        customer = make_login(make_line())
        _token, secret = tokens.issue(customer, name="Mine", is_read_only=False, at=when())
        self.headers = {"another customer": {"Authorization": f"Bearer {secret}"}}
        self.users = {"stranger": AnonymousUser(), "another customer": customer}
        for role in Role:
            self.users[role.value] = User.objects.create_user(role.value, is_staff=True)
            self.users[role.value].groups.add(role.group())
        number = ServiceNumber.objects.create(number="+43900123456", provider="X", price=1, valid_from=when().date())
        self.rows = {"user": User.objects.create_user("clara", is_staff=True), "group": Role.SUPPORT.group()}
        self.rows["servicenumber"] = number
        self.site, self.requests = BaseHandler(), RequestFactory()
        self.site.load_middleware()
        # Thousands of requests: none looks up its user again, or draws its page.
        monkeypatch.setattr("django.contrib.auth.middleware.get_user", lambda request: self.users[request.META["AS"]])
        monkeypatch.setattr("takt.accounts.second_factor.has_second_factor", lambda user: False)
        monkeypatch.setattr(SimpleTemplateResponse, "rendered_content", "")
        monkeypatch.setattr(admin.site, "each_context", lambda request: {"sidebar_navigation": []})

    def address(self, route):
        """In the back office a row that does not exist will do: a reader gets 404 and anyone else 403."""
        if route.name.startswith("portal:") and route.is_owned:
            return address(route.entry, self.line)
        if route.name == "api:unknown":
            return f"{route.template}nowhere/"
        row = self.rows.get(route.template.split("/")[3]) if route.template.count("/") > 3 else None
        values = self.values | ({"object_id": row.pk, "id": row.pk} if row else {})
        values |= {name: UUID(int=0) for name in re.findall(r"<uuid:(\w+)>", str(route.entry.pattern))}
        return re.sub(r"%\((\w+)\)s", lambda found: str(values.get(found[1], 0)), route.template)

    def admitted(self, route, url, method):
        """None if the route does not take this method."""
        answers = {}
        for caller in self.users:
            request = self.requests.generic(method.upper(), url, headers=self.headers.get(caller), AS=caller)
            request._dont_enforce_csrf_checks = True
            answers[caller] = self.site.get_response(request)
        if all(answer.status_code == 405 or refuses(route, answer) for answer in answers.values()):
            return None if any(answer.status_code == 405 for answer in answers.values()) else NOBODY
        return {caller for caller, answer in answers.items() if not refuses(route, answer)}

    def faults(self, patterns):
        for route in routes(patterns):
            if stated(route, "get") is None:
                yield f"{route.template}: nobody has stated who may use it"
                continue
            url = self.address(route)
            if (found := resolve(url.partition("?")[0])).url_name != route.entry.name:
                yield f"{route.template}: its sample address leads to {found.view_name}"
            for method in ("get", "post"):
                expected, admitted = stated(route, method), self.admitted(route, url, method)
                if admitted not in (None, expected):
                    yield f"{method} {route.template}: is for {sorted(expected)}, lets in {sorted(admitted)}"


def refuses(route, response):
    if response.status_code == 302:
        without_return = "/admin/" if route.name == "admin:logout" else "/login/" if route.is_owned else None
        return "login/?next=" in response.url or response.url == without_return
    return response.status_code in ((401, 403, 404) if route.is_owned else (401, 403))


@pytest.fixture
def walk(db, settings, monkeypatch, time_machine):
    time_machine.move_to("2018-06-05 08:00 +00:00", tick=False)
    settings.ROOT_URLCONF, settings.DEBUG_PROPAGATE_EXCEPTIONS = __name__, True
    settings.MIDDLEWARE = [name for name in settings.MIDDLEWARE if name.rpartition(".")[2] not in GUARD_NOBODY]
    monkeypatch.setattr(logging.getLogger("django.request"), "disabled", True)  # a traceback for each refusal
    return Walk(monkeypatch)


def test_every_route_lets_in_those_it_is_stated_for_and_nobody_else(walk):
    assert list(walk.faults(urlpatterns)) == []


def test_the_walk_finds_an_unstated_route_and_a_forgotten_check(walk, monkeypatch):
    assert list(walk.faults([path("new/", handler404)])) == ["/new/: nobody has stated who may use it"]
    lines = admin.site.get_model_admin(Line)
    monkeypatch.setattr(lines, "allows", lambda request, action: True)
    goodwill = [entry for entry in lines.urls if entry.name == "accounts_line_give-goodwill"]
    faults = walk.faults([path("admin/accounts/line/", include((goodwill, "admin")))])
    assert [fault.partition(": ")[2] for fault in faults] == [
        "is for ['Support'], lets in ['Auditor', 'Billing', 'Support']"
    ] * 2
