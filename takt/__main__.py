"""The `takt` program: Django's management commands, on a database that sets itself up."""

import gc
import os
import signal
import sys
from contextlib import nullcontext

from django.core.exceptions import ImproperlyConfigured
from django.core.management import ManagementUtility

from takt.config import stopping
from takt.config.database import DatabaseUnavailable, schema
from takt.config.logs.capture import log_what_is_uncaught

# These look at or change the schema themselves, so they get the database as it is.
SCHEMA_COMMANDS = {
    *("backup", "restore", "demo"),
    *("makemigrations", "migrate", "showmigrations", "sqlmigrate", "squashmigrations"),
}


def main() -> None:
    # Not setdefault: another project's settings may be named in the user's shell. --settings still wins.
    os.environ["DJANGO_SETTINGS_MODULE"] = "takt.config.settings"
    stopping.unwind_on_signals()
    gc.set_threshold(20_000)  # Loading makes few cycles, and looking for them would take a fifth of the start.
    log_what_is_uncaught()
    try:
        run(sys.argv[1:])
    except (DatabaseUnavailable, ImproperlyConfigured) as error:
        if "--traceback" in sys.argv:
            raise
        sys.exit(f"takt: {error}")
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)
    finally:
        # The embedded database may still have to be stopped at exit.
        stopping.ignore_signals()


def run(arguments: list[str]) -> None:
    command = arguments[0] if arguments else "help"
    if command not in SCHEMA_COMMANDS:
        schema.require_at_first_connection()
    with schema.migration_lock() if command == "migrate" else nullcontext():
        ManagementUtility(["takt", *arguments]).execute()


if __name__ == "__main__":
    main()
