"""Backups of the demo as releases made it, each with what it held. `make store-demo` adds one.

The demo is filled and read by the release's own code. Its key is public, like its passwords.
"""

import json
import sys
import tempfile
from pathlib import Path
from subprocess import check_output

from tests.config.processes import CHECKOUT, Home

FOLDER = Path(__file__).parent / "releases"
KEY = "the-public-key-of-the-stored-demos-0123456789-abcdefghijklmnop"

FILL = """
import json
from django.apps import apps
from django.utils import timezone
from takt.billing.models import Balance
from takt.demo import sample

sample.fill_if_empty(at=timezone.now())
models = [m for m in apps.get_models() if m.__module__.startswith("takt.") and m._meta.managed and not m._meta.proxy]
print(json.dumps({
    "made_at": timezone.now().isoformat(),
    "rows": {model._meta.label: model._base_manager.count() for model in models},
    "balances": {
        line: " ".join(map(str, sums))
        for line, *sums in Balance.objects.order_by("pk").values_list("pk", "paid", "bonus", "postpaid")
    },
}, indent=1))
"""


def backups():
    return sorted(FOLDER.glob("*.zip"))


def recorded(backup):
    return json.loads(backup.with_suffix(".json").read_text())


def succeeds(result):
    assert result.returncode == 0, result.stderr
    return result.stdout


def store(revision, scratch):
    commit = check_output(["git", "rev-parse", "--short=7", f"{revision}^{{commit}}"], cwd=CHECKOUT, text=True).strip()
    (code := scratch / "code").mkdir()
    check_output(["tar", "-xC", code], input=check_output(["git", "archive", commit], cwd=CHECKOUT))
    variables = {"TAKT_SECRET_KEY": KEY, "DATABASE_URL": "", "TAKT_ENV": "local"}
    with Home(scratch / "home", program=[sys.executable, code / "manage.py"]) as release:
        facts = succeeds(release.run("shell", "--verbosity=0", "--command", FILL, **variables))
        # Today's command, as the first release had none. It does not migrate.
        succeeds(Home(release.path).run("backup", FOLDER / f"{commit}.zip", **variables))
    (FOLDER / f"{commit}.json").write_text(facts)
    sys.stdout.write(f"Stored {FOLDER / commit}.zip and .json.\n")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="takt-release-") as folder:
        store(sys.argv[1], Path(folder))
