import time
from typing import Any, NoReturn

from django.conf import settings
from django.core.management import BaseCommand, CommandError, CommandParser
from django.db import connection
from django.utils import timezone

from takt.config import locks, mode, stopping
from takt.config.database import schema
from takt.demo import processes, sample
from takt.demo.supervisor import ChildDied

ADDRESSES = {"Portal": "/", "Back office": "/admin/", "API": "/api/docs/", "Phone": "/demo/phone/"}


class Command(BaseCommand):
    help = "Fills an empty home with sample customers and serves portal, admin, API and Diameter, with their jobs."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--port", type=int, default=8000, help="on 127.0.0.1 (default: 8000; 0: any free port)")

    def handle(self, *args: Any, port: int, **options: Any) -> None:
        if settings.PRODUCTION:
            cause = mode.why_production()
            raise CommandError(f"The demo does not run in production, as its passwords are public. {cause}")
        try:
            self.serve(port)
        except ChildDied as error:
            raise CommandError(f"{error} The demo was shut down.") from error
        except (KeyboardInterrupt, stopping.Terminated):
            # Being asked to stop is how a demo ends.
            return

    def serve(self, port: int) -> NoReturn:
        with processes.listen(port) as listener, processes.listen(0) as diameter, processes.supervisor() as children:
            port = listener.getsockname()[1]
            diameter_address = processes.diameter_address(diameter)
            self.stderr.write(f"Preparing the demo in {settings.TAKT_HOME} ...", style_func=str)
            with locks.exclusive(settings.TAKT_HOME / "demo.lock"):
                schema.upgrade()
                # They load meanwhile, and see nothing until all is filled.
                processes.start(children, listener, diameter)
                sample.fill_if_empty(at=timezone.now())
            welcome = self.welcome(port, diameter_address)
            connection.close()
            processes.wait_until_healthy(children, port)
            self.stdout.write(welcome)
            self.stdout.flush()
            while True:
                time.sleep(0.2)
                children.check()

    def welcome(self, port: int, diameter_address: str) -> str:
        addresses = [[name, f"http://{processes.HOST}:{port}{path}"] for name, path in ADDRESSES.items()]
        addresses.append(["Diameter", diameter_address])
        logins = [["Role", "Name", "Login", "Password", "Note"]]
        logins += [[login.role, login.name, login.username, login.password, login.note] for login in sample.logins()]
        sections = ["Takt is ready.", columns(addresses)]
        if codes := sample.fresh_vouchers(at=timezone.now()):
            sections += ["Logins (all of these people are fictional):", columns(logins)]
            sections += [f"Vouchers of 20 euros to redeem: {'  '.join(codes)}"]
            sections += ["SIM cards (number and PUK):", columns(sample.cards_to_try())]
        else:
            sections += ["This home has customers of its own, so no samples were added. See `takt createsuperuser`."]
        return "\n\n".join([*sections, "Press Ctrl-C to stop. The data is kept for the next start."])


def columns(rows: list[list[str]]) -> str:
    """Never wrapped or shortened, so that addresses and passwords can be copied."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
