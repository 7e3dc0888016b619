"""Rule D3: the download."""

import json
import re
import zipfile

from django.apps import apps
from django.db import connection
from django.test.utils import CaptureQueriesContext

from takt.accounts import identity, preferences, tokens
from takt.accounts.models import Customer, Document, Line, User
from takt.billing.contracts import succession, support
from takt.billing.invoices import disputes
from takt.privacy import export
from takt.roaming.models import Proof
from tests.contracts.helpers import a_line, approved, identified, scan, staff_at
from tests.invoices.accounts import IBAN, noon, pay, with_mandate
from tests.support import call, fresh, make_login, top_up

STAFF = "staff:zacharias"


def files_of(customer, day="2022-05-01"):
    with export.export(Customer.objects.get(pk=customer.pk), at=noon(day), by=STAFF) as file:
        archive = zipfile.ZipFile(file)
        assert len(set(archive.namelist())) == len(archive.namelist())
        return {name: archive.read(name) for name in archive.namelist()}


def tables_of(files):
    return {name.removesuffix(".json"): json.loads(data) for name, data in files.items() if name.endswith(".json")}


def test_it_holds_the_customers_data_as_json_with_invoices_and_uploads_and_no_secret_or_staff_name():
    line = with_mandate(a_line("kurier", "basic", customer=identified(last_name='Đurić "x"')))
    card, customer, stamp = a_line(customer=line.customer, credit=20), line.customer, staff_at(name="zacharias")
    user = make_login(line)
    tokens.issue(user, name="my script", is_read_only=True, at=stamp["at"])
    preferences.set_service_password(customer, "open sesame", **stamp)
    support.report_fault(card, text="No signal", **stamp)
    dispute = disputes.object_to(
        card, call(card, at=noon("2022-03-11")), text="Not mine", at=noon("2022-03-12"), by=STAFF
    )
    disputes.refuse(dispute, answer="It is right", at=noon("2022-03-13"), by=STAFF)
    document = identity.keep_document(customer, Document.Kind.OTHER, scan(b"%PDF-1.7 mine"), at=stamp["at"])
    Proof.objects.create(pk=document.pk, line=card, kind="other", file=scan(), uploaded_at=stamp["at"])
    pay(line, "50", "2022-03-27")
    files = files_of(customer)
    tables = tables_of(files)
    assert tables["customer"][0]["last_name"] == 'Đurić "x"'
    assert (tables["mandates"][0]["iban"], tables["api-tokens"][0]["name"]) == (IBAN, "my script")
    (usage,) = tables[f"line-{card.pk}/usage"]
    assert (usage["other_party"], usage["charge"]) == ("0664 1234xxx", "0.0390")
    assert tables[f"line-{card.pk}/top-ups"][0]["method"] == "partner"
    assert tables[f"line-{card.pk}/disputes"][0]["answer"] == "It is right"
    assert [data[:4] for name, data in files.items() if name.startswith("invoices/")] == [b"%PDF"]
    assert b"%PDF-1.7 mine" in files.values()
    user.refresh_from_db()
    hashes = [user.password, fresh(line).customer.service_password, line.sims.get().puk, user.tokens.get().digest]
    assert [word for word in ("zacharias", "search_text", "6641234567", *hashes) if word in str(tables)] == []
    assert line.events.filter(action="data_exported", by=STAFF).count() == 1


def test_neither_holder_of_a_number_sees_the_others_data():
    line, heir = a_line(credit=20), identified(first_name="Xaver", email="xaver@example.org")
    call(line, "0664 1111111", at=noon("2022-03-11"))
    asked = succession.request_handover(line, to_whom="My nephew", at=noon("2022-03-12"), by="customer")
    approved(asked, "2022-03-13 12:00", new_holder=heir)
    successor = heir.lines.get()
    top_up(successor, 10, noon("2022-03-14"))
    call(successor, "0664 2222222", at=noon("2022-03-15"))
    former, new = (str(tables_of(files_of(customer))) for customer in (line.customer, heir))
    words = ("Berta", "berta@", "0664 1111", "nephew", "Xaver", "xaver@", "0664 2222")
    assert [word for word in words if word in former] == list(words[:4])
    assert [word for word in words if word in new] == list(words[4:])


def models_about_customers():
    """All that lead to a customer or a login through any number of foreign keys."""
    found = {Customer, Line, User}
    while more := {
        model
        for model in set(apps.get_models()) - found
        if any(field.related_model in found for field in model._meta.concrete_fields)
    }:
        found |= more
    return found


def test_every_table_about_a_customer_is_exported_or_left_out_on_purpose():
    line = a_line()
    with CaptureQueriesContext(connection) as queries:
        files_of(line.customer)
    read = {table for query in queries for table in re.findall(r'FROM "(\w+)"', query["sql"])}
    unread = {model._meta.label for model in models_about_customers() if model._meta.db_table not in read}
    assert unread - export.NOT_EXPORTED.keys() == set(), "Export it, or give the reason in NOT_EXPORTED."
    assert export.NOT_EXPORTED.keys() <= {model._meta.label for model in apps.get_models()}
