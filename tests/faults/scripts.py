"""What `Cluster.script` runs in `takt shell`, in the cluster's folder."""

import json
from pathlib import Path

from django.core.files import File
from django.utils import timezone

from takt.accounts import keys, tokens
from takt.accounts.access import login_of
from takt.accounts.models import Line
from takt.billing.models import Upload
from takt.billing.takeover.importing import import_lines
from takt.billing.uploads import hand_in
from tests.billing.helpers import write_csv
from tests.faults import june
from tests.support import call


def open_lines():
    """Leaves the API's secrets in a file. A first call from Italy earns each traveller a fair-use warning next day."""
    at = timezone.now()
    report = import_lines(write_csv(Path("lines.csv"), [line.row() for line in june.LINES]), at=at)
    assert report.imported == len(june.LINES), report.refused
    for line in Line.objects.filter(msisdn__in=[line.msisdn for line in june.lines("travelling")]):
        call(line, at=at, country="IT")
    secrets = {
        "charging": keys.issue("Switch", "charging", source="network", at=at, by="test").secret,
        "top-up": keys.issue("Shop", "top-up", at=at, by="test").secret,
    }
    for line in Line.objects.filter(msisdn__in=[line.msisdn for line in june.BUSY]):
        token = tokens.issue(login_of(line.customer), name="App", is_read_only=False, at=at)
        secrets[line.msisdn] = {"id": line.pk, "token": token.secret}
    Path("secrets.json").write_text(json.dumps(secrets))


def upload_usage():
    with Path("usage.csv").open("rb") as file:
        hand_in(Upload.Kind.USAGE, File(file), options={}, at=timezone.now(), by="test")
