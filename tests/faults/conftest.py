import os
import shutil

import pytest

pytest.register_assert_rewrite("tests.faults.books", "tests.faults.clients", "tests.faults.cluster")

from tests.billing.helpers import write_csv  # noqa: E402
from tests.faults import books, june  # noqa: E402
from tests.faults.cluster import Cluster  # noqa: E402


@pytest.fixture(scope="session")
def _cluster(tmp_path_factory):
    if not shutil.which("redis-server"):
        end = pytest.fail if os.environ.get("CI", "").lower() in {"true", "1"} else pytest.skip
        end("The fault tests need redis-server.")
    with Cluster(tmp_path_factory.mktemp("cluster")) as cluster:
        cluster.start_servers()
        cluster.restore("template1")
        cluster.set_clock(june.OPENED)
        cluster.run("migrate")
        cluster.script("open_lines")
        cluster.save("opened")
        write_csv(cluster.folder / "usage.csv", [record.row for record in june.RECORDS])
        yield cluster


@pytest.fixture(scope="session")
def undisturbed(_cluster):
    """The books after each job, done by one process. Each is also a stage that a test can start from."""
    jobs = {
        "imported": (june.USAGE_ARRIVES, "import_usage", "usage.csv"),
        "advanced": (june.MID_MONTH, "run_calendar"),
        "billed": (june.BILLING_DAY, "run_calendar"),
    }
    _cluster.restore("opened")
    stages = {}
    for stage, (moment, *command) in jobs.items():
        _cluster.set_clock(moment)
        _cluster.run(*command, "--processes=1")
        stages[stage] = books.read(_cluster)
        _cluster.save(stage)
    return stages


@pytest.fixture
def cluster(_cluster, undisturbed):
    """With all its processes running and idle."""
    _cluster.start_takt()
    yield _cluster
    _cluster.end_commands()
