import json
import shutil
import signal
import stat
import subprocess
import zipfile
from contextlib import contextmanager
from pathlib import Path

import psycopg
import pytest
from django.core.management import CommandError, call_command
from django.db import connection
from psycopg import pq
from psycopg.conninfo import conninfo_to_dict, make_conninfo

from takt.config.database.account import server_account
from takt.config.database.embedded import EmbeddedPostgres
from takt.operations.backup import archive, dumping
from tests.config.processes import Home, wait_for
from tests.operations import stored
from tests.operations.stored import succeeds

pytestmark = pytest.mark.slow

DEMO = stored.FOLDER / "b76fc82.zip"
OLDEST = Path("/usr/lib/postgresql/15/bin")
SCHEMA = """
    SELECT indexdef FROM pg_indexes WHERE schemaname = 'public'
    UNION ALL SELECT conname FROM pg_constraint WHERE connamespace = 'public'::regnamespace AND contype <> 'n'
    UNION ALL SELECT pg_get_triggerdef(oid) || tgenabled::text FROM pg_trigger WHERE NOT tgisinternal
    UNION ALL SELECT sequencename || ' at ' || coalesce(last_value, 0) FROM pg_sequences
"""


def contents(address):
    """Every row of every table, and the indexes, constraints, triggers and sequences by name."""
    with psycopg.connect(address, options="-c timezone=UTC") as database:
        tables = [name for (name,) in database.execute("SELECT tablename FROM pg_tables WHERE schemaname = 'public'")]
        rows = {table: sorted(database.execute(f"SELECT it::text FROM {table} it")) for table in tables}
        return rows | {"": sorted(text.partition(" WHERE ")[0] for (text,) in database.execute(SCHEMA))}


def files(home):
    return {name: (home / name).read_bytes() for name in archive.files_in(home)}


@pytest.fixture
def external(tmp_path):
    """The oldest PostgreSQL that Takt supports if it is installed, with a user who only owns the database."""
    programs = OLDEST if OLDEST.exists() else Path(EmbeddedPostgres.program(""))
    (data := tmp_path / "external").mkdir(mode=0o700)
    account = server_account(str(programs / "postgres"), tmp_path)
    account.take_over(data)
    creating = ("--username=root", "--auth=trust", "--encoding=UTF8", "--locale=C.UTF-8", "--no-sync")
    subprocess.run([*account.launcher, programs / "initdb", data, *creating], check=True, capture_output=True)
    (data / "pg_hba.conf").write_text("local all root trust\nlocal all all scram-sha-256\n")
    options = ("--listen_addresses=", f"--unix_socket_directories={data}", "--fsync=off")
    server = subprocess.Popen([*account.launcher, programs / "postgres", "-D", data, *options])
    try:
        admin = make_conninfo(host=str(data), user="root", dbname="postgres")
        wait_for(lambda: server.poll() is not None or pq.PGconn.ping(admin.encode()) == pq.Ping.OK)
        with psycopg.connect(admin, autocommit=True) as database:
            database.execute("CREATE USER operator PASSWORD 'open sesame'")
            database.execute("CREATE DATABASE billing OWNER operator")
        yield make_conninfo(admin, user="operator", password="open sesame", dbname="billing")
    finally:
        server.send_signal(signal.SIGINT)
        server.wait()


def test_a_home_goes_to_an_older_external_server_with_all_that_it_had(home, tmp_path, external):
    home.path.mkdir()
    (home.path / "secret-key").write_text(f"{stored.KEY}\n")
    succeeds(home.run("restore", DEMO))
    (home.path / "profiles").mkdir()
    (home.path / "profiles" / "Netz Süd.yaml").write_text("columns: {}\n")
    embedded = EmbeddedPostgres(home.path)
    embedded.join()
    try:
        # This migrates, and leaves text that looks like the end of a table and a command.
        succeeds(home.run("make_vouchers", "a\n\\.\nSET transaction_timeout ü", "--amount=5", "--count=1"))
        succeeds(home.run("backup", tmp_path / "first.zip"))
        before = contents(make_conninfo(host=str(embedded.sockets), user="takt", dbname="takt"))
    finally:
        embedded.leave()
    assert len(before["billing_posting"]) > 1000
    assert stat.S_IMODE((tmp_path / "first.zip").stat().st_mode) == 0o600

    with Home(tmp_path / "grown") as grown:
        succeeds(grown.run("restore", tmp_path / "first.zip", DATABASE_URL=external))
        assert contents(external) == before
        assert files(grown.path) == files(home.path)
        assert (grown.path / "secret-key").read_text().strip() == stored.KEY
        succeeds(grown.run("backup", tmp_path / "second.zip", DATABASE_URL=external))
        assert "FAILED" not in succeeds(grown.run("audit", DATABASE_URL=external))

    columns = "entry_id, account, amount, amount_currency"
    with psycopg.connect(external, autocommit=True) as database:
        for change in (
            "UPDATE billing_posting SET amount = 0",
            "DELETE FROM billing_entry",
            "TRUNCATE billing_posting",
            f"INSERT INTO billing_posting ({columns}) SELECT {columns} FROM billing_posting LIMIT 1",
        ):
            with pytest.raises((psycopg.errors.RaiseException, psycopg.errors.CheckViolation)):
                database.execute(change)
    with zipfile.ZipFile(tmp_path / "second.zip") as second:
        assert b"COPY public.billing_posting " in second.read("database.sql")


@pytest.fixture
def installation(new_database, settings, tmp_path, django_db_blocker):
    """Points this process at a new home and database, and gives the two."""

    @contextmanager
    def at(name, address=None):
        address, usual = address or new_database(), connection.settings_dict
        settings.TAKT_HOME = tmp_path / name
        settings.TAKT_HOME.mkdir(exist_ok=True)
        connection.close()
        connection.settings_dict = usual | {"NAME": conninfo_to_dict(address)["dbname"]}
        try:
            yield settings.TAKT_HOME, address
        finally:
            connection.close()
            connection.settings_dict = usual

    settings.SECRET_KEY, settings.SECRET_KEY_IS_GENERATED = stored.KEY, False
    with django_db_blocker.unblock():
        yield at


def execute(address, statement):
    with psycopg.connect(address) as database:
        database.execute(statement)


def rewritten(target, change):
    """The demo's backup with other members, and right checksums."""
    with zipfile.ZipFile(DEMO) as source, zipfile.ZipFile(target, "w") as copy:
        members = {name: source.read(name) for name in source.namelist()}
        for name, data in (members | change(members)).items():
            if data is not None:
                copy.writestr(name, data)
    return target


def manifest_with(**fields):
    return lambda members: {"manifest.json": json.dumps(json.loads(members["manifest.json"]) | fields)}


def test_a_backup_is_of_one_moment_whatever_happens_meanwhile(installation, tmp_path, monkeypatch):
    with installation("busy") as (home, address):
        call_command("restore", DEMO)
        before = contents(address), files(home)
        assert before[0]["accounts_identification"]
        assert before[1]

        def dump_while_others_work(snapshot, target, dump=dumping.dump):
            execute(address, "DELETE FROM accounts_identification")
            shutil.rmtree(home / "files")
            dump(snapshot, target)

        monkeypatch.setattr(dumping, "dump", dump_while_others_work)
        call_command("backup", tmp_path / "busy.zip")

        with pytest.raises(CommandError, match=r"database is not empty.*Nothing was changed"):
            call_command("restore", tmp_path / "busy.zip")
        with pytest.raises(CommandError, match="exists already"):
            call_command("backup", tmp_path / "busy.zip")
        assert contents(address) == before[0] | {"accounts_identification": []}

    assert "secret-key" not in zipfile.ZipFile(tmp_path / "busy.zip").namelist()
    with installation("new") as (home, address):
        call_command("restore", tmp_path / "busy.zip")
        assert (contents(address), files(home)) == before


def test_a_damaged_or_foreign_backup_is_refused_and_changes_nothing(installation, tmp_path):
    whole, file = DEMO.read_bytes(), tmp_path / "bad.zip"
    flipped = [
        whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :] for at in (100, len(whole) // 2, len(whole) - 4000)
    ]
    changes = [
        ("damaged", lambda members: {"database.sql": None}),
        ("damaged", lambda members: {max(name for name in members if name.startswith("files/")): None}),
        ("damaged", lambda members: {"manifest.json": "{}"}),
        ("outside", lambda members: {"files/../../out": "x"} | manifest_with(files=["files/../../out"])(members)),
        ("newer version", manifest_with(format=2)),
        ("newer version.*billing.9999_next", manifest_with(migrations=[["billing", "9999_next"]])),
        ("another secret key", manifest_with(key_fingerprint="0")),
        ("breaks off", lambda members: {"database.sql": members["database.sql"].partition(b"\nCOPY ")[0]}),
        ("PostgreSQL refused.*division", lambda members: {"database.sql": b"SELECT 1/0;" + members["database.sql"]}),
    ]
    with installation("empty") as (home, address):
        for data in (b"", b"id,msisdn\n", whole[:-30], *flipped):
            file.write_bytes(data)
            with pytest.raises(CommandError, match="is damaged, or is no backup"):
                call_command("restore", file)
        for cause, change in changes:
            with pytest.raises(CommandError, match=cause):
                call_command("restore", rewritten(file, change))
        with pytest.raises(CommandError, match="cannot be read"):
            call_command("restore", tmp_path / "missing.zip")
        with pytest.raises(CommandError, match="database is empty"):
            call_command("backup", tmp_path / "nothing.zip")

        assert (contents(address), files(home)) == ({"": []}, {})
        assert sorted(path.name for path in tmp_path.iterdir()) == ["bad.zip", "empty"]


def test_a_database_that_was_only_migrated_counts_as_empty(installation, new_database, settings, django_db_setup):
    connection.close()
    with installation("migrated", new_database(template=connection.settings_dict["NAME"])) as (home, address):
        before = contents(address)

        execute(address, "CREATE TABLE someone_elses ()")
        with pytest.raises(CommandError, match="not empty: it has someone_elses"):
            call_command("restore", DEMO)
        execute(address, "DROP TABLE someone_elses")

        (home / "profiles").mkdir()
        (home / "profiles" / "mine.yaml").write_text("mine")
        with pytest.raises(CommandError, match=r"home is not empty.*mine\.yaml"):
            call_command("restore", DEMO)
        (home / "profiles" / "mine.yaml").unlink()

        # A dead link in place of the last folder makes the restore fail at its very end.
        (home / "files").mkdir()
        (home / "files" / "terms").symlink_to("nowhere")
        with pytest.raises(CommandError, match="Nothing was restored"):
            call_command("restore", DEMO)
        (home / "files" / "terms").unlink()
        assert (contents(address), files(home)) == (before, {})

        settings.SECRET_KEY = "another"
        call_command("restore", DEMO, other_key=True)
        assert len(contents(address)["accounts_line"]) == stored.recorded(DEMO)["rows"]["accounts.Line"]
