"""The catalogue's words, in the active language."""

from functools import cache

from babel import Locale
from django.utils.translation import get_language, gettext
from django.utils.translation import gettext_lazy as _

from takt.tariffs.schema import EU, HOME, SATELLITE, Catalogue, Fee, Measure, NumberClass, PackageKind, Service, Text

SERVICES = {
    Service.CALL: _("Call"),
    Service.INCOMING: _("Incoming call"),
    Service.SMS: _("SMS"),
    Service.DATA: _("Data"),
    Service.ATTACH: _("Network log-on"),
}
SERVICES_IN_A_SENTENCE = {Service.CALL: _("calls"), Service.SMS: _("SMS"), Service.DATA: _("mobile data")}
MEASURES = {Measure.UNITS: _("units"), Measure.SMS: _("SMS"), Measure.DATA: _("data")}
PACKAGE_KINDS = {
    PackageKind.TARIFF: _("Included in the tariff"),
    PackageKind.BUNDLE: _("Bundles"),
    PackageKind.DATA: _("Data packages"),
    PackageKind.ADD_ON: _("Add-ons"),
}
NUMBER_CLASSES = {
    NumberClass.ORDINARY: _("Austrian number"),
    NumberClass.FOREIGN: _("Foreign number"),
    NumberClass.SATELLITE: _("Satellite number"),
    NumberClass.EMERGENCY: _("Emergency number"),
    NumberClass.FREE: _("Free number"),
    NumberClass.CUSTOMER_SERVICE: _("Customer service"),
    NumberClass.VOICEMAIL: _("Voicemail"),
    NumberClass.BALANCE_ENQUIRY: _("Balance enquiry"),
    NumberClass.SPECIAL: _("Special number"),
    NumberClass.SERVICE: _("Service number"),
    NumberClass.PREMIUM: _("Premium number"),
    NumberClass.UNKNOWN: _("Other number"),
}
FEES = {
    Fee.SIGN_UP: _("Signing up"),
    Fee.SWITCH: _("Switching tariff"),
    Fee.PAYOUT: _("Paying out credit"),
    Fee.CREDIT_TRANSFER: _("Moving credit to another SIM card"),
    Fee.BLOCK: _("Blocking a SIM card"),
    Fee.UNBLOCK: _("Unblocking a SIM card"),
    Fee.SIM_REPLACEMENT: _("Moving the number to a new SIM card"),
    Fee.PORTING_INFORMATION: _("Porting information"),
    Fee.PORTING: _("Porting the number to another network"),
    Fee.RETURNED_DEBIT: _("Returned direct debit"),
    Fee.INVOICE_COPY: _("Posted copy of an invoice"),
    Fee.DELIVERY_REPORT: _("SMS delivery report"),
    Fee.PREMIUM_BARRING: _("Barring premium numbers"),
}


def _language() -> str:
    return "de" if (get_language() or "de").startswith("de") else "en"


def localised(text: Text) -> str:
    return text.de if _language() == "de" else text.en


def country_name(code: str) -> str:
    if code == SATELLITE:
        return gettext("Satellite networks, ships and ferries")
    return _countries(_language()).get(code, code)


@cache
def _countries(language: str) -> dict[str, str]:
    return dict(Locale(language).territories)


def zone_name(zone: str) -> str:
    if zone == HOME:
        return country_name(HOME)
    return gettext("Zone EU") if zone == EU else gettext("Zone %(zone)s") % {"zone": zone}


def clause_text(clause: str, catalogue: Catalogue) -> str:
    """'Y 1.2' as 'yesss! price list 1.2'. A law's citation stays as it is."""
    document, _space, section = clause.partition(" ")
    title = catalogue.documents.get(document)
    return f"{localised(title)} {section}".strip() if title else clause


def package_name(key: str, catalogue: Catalogue) -> str:
    package = catalogue.holdable.get(key)
    return localised(package.name) if package else key
