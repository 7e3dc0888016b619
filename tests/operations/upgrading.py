"""Upgrades a stored demo and uses it: `python -m tests.operations.upgrading BACKUP`.

A process of its own, as the catalogue and content types are cached by id. The clock stands an hour after the backup.
"""

import re
import sys
from datetime import datetime, timedelta
from decimal import Decimal
from pathlib import Path

import django
import time_machine
from django.apps import apps
from django.core.management import call_command
from django.test import Client

from tests.operations import stored

ANNA = "+4368100000001"
PUBLISHED_AT_UPGRADES = "tariffs.CatalogueVersion"


def check_it_is_as_recorded(facts):
    rows = {label: apps.get_model(label)._base_manager.count() for label in facts["rows"]}
    assert rows.pop(PUBLISHED_AT_UPGRADES) >= facts["rows"][PUBLISHED_AT_UPGRADES]
    changed = {label: (facts["rows"][label], count) for label, count in rows.items() if count != facts["rows"][label]}
    assert not changed, changed
    balances = apps.get_model("billing.Balance").objects.values_list("pk", "paid", "bonus", "postpaid")
    expected = {int(line): [*map(Decimal, sums.split())] for line, sums in facts["balances"].items()}
    assert {line: sums for line, *sums in balances} == expected


def show(client, path):
    response = client.get(path)
    assert response.status_code == 200, (path, response.status_code)
    return response


def check_pages(line):
    from takt.accounts.models import User
    from takt.billing.models import Invoice

    customer = Client()
    assert customer.post("/login/", {"username": ANNA, "password": "takt-demo"}).status_code == 302
    assert "Anna" in show(customer, f"/lines/{line.pk}/").text
    for page in ("statement", "packages", "inbox", "contract"):
        show(customer, f"/lines/{line.pk}/{page}/")
    assert re.search(r"\d,\d\d\s€", show(customer, f"/lines/{line.pk}/usage/").text)

    staff = Client()
    assert staff.post("/admin/login/", {"username": "admin", "password": "takt-demo"}).status_code == 302
    assert int(staff.session["_auth_user_id"]) == User.objects.get(username="admin").pk
    for page in (f"accounts/line/{line.pk}/change", "billing/usagerecord", "billing/entry"):
        show(staff, f"/admin/{page}/")
    assert show(staff, f"/admin/billing/invoice/{Invoice.objects.earliest('pk').pk}/pdf/").getvalue()[:4] == b"%PDF"
    document = apps.get_model("accounts.Document").objects.earliest("pk")
    assert show(staff, f"/admin/accounts/document/{document.pk}/file/").getvalue()[:4] == b"%PDF"


def check_what_is_new_is_booked(now):
    from takt.accounts import sims
    from takt.accounts.models import Line, Sim
    from tests.support import balance, call, top_up

    # Ben has no package, so the call costs what yesss! classic asks for a minute.
    ben = Line.objects.get(msisdn="+4368100000002")
    before = balance(ben)
    top_up(ben, 20, at=now)
    call(ben, seconds=60, at=now)
    assert balance(ben) - before == Decimal(20) - Decimal("0.039")
    assert sims.verify(Sim.objects.earliest("pk").iccid, "12345678", at=now)


def main(backup):
    facts = stored.recorded(backup)
    now = datetime.fromisoformat(facts["made_at"]) + timedelta(hours=1)
    django.setup()
    with time_machine.travel(now):
        call_command("restore", backup)
        call_command("migrate", verbosity=0, skip_checks=True)
        call_command("audit")
        check_it_is_as_recorded(facts)
        call_command("run_calendar")
        check_pages(apps.get_model("accounts.Line").objects.get(msisdn=ANNA))
        check_what_is_new_is_booked(now)
        call_command("audit")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
