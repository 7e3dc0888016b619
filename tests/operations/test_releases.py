import sys

import pytest

from tests.config.processes import Home
from tests.operations import stored
from tests.operations.serving import AS_INSTALLED


def test_the_first_release_is_stored():
    assert stored.FOLDER / "b76fc82.zip" in stored.backups()


@pytest.mark.slow
@pytest.mark.parametrize("backup", stored.backups(), ids=lambda backup: backup.stem)
def test_the_demo_of_a_release_opens_with_todays_migrations_and_goes_on_working(backup, new_database, tmp_path):
    with Home(tmp_path, program=[sys.executable, "-m", "tests.operations.upgrading"]) as home:
        result = home.run(
            backup,
            DATABASE_URL=new_database(),
            TAKT_ALLOWED_HOSTS="testserver",
            TAKT_DEMO="true",
            TAKT_SECRET_KEY=stored.KEY,
            **AS_INSTALLED,
        )

    assert result.returncode == 0, result.stdout + result.stderr
