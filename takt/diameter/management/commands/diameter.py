import asyncio
import gc
import os
import signal
import socket
from contextlib import ExitStack, closing
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, CommandParser
from django.db import connection
from django.utils import timezone

from takt.config import stopping
from takt.diameter import meters
from takt.diameter.database import Database
from takt.diameter.options import Endpoint, read_options
from takt.diameter.server import Server
from takt.tariffs.catalogue.shelf import Shelf


class Command(BaseCommand):
    help = "Serves online charging to the configured peers, as a Diameter credit-control server (Gy/Ro)."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--fd", type=int, help="an inherited listening socket, in place of TAKT_DIAMETER_LISTEN")

    def handle(self, *args: Any, fd: int | None, verbosity: int, **ignored: Any) -> None:
        options = read_options(settings.DIAMETER)
        with listen(options.listen, fd) as listener, closing(Database(options.threads, options.timeout)) as database:
            # The first connection checks the schema, which may take longer than a request can wait.
            connection.ensure_connection()
            _load_catalogues()
            connection.close()
            gc.freeze()  # No full garbage collection need walk what is loaded while requests wait.
            address = Endpoint(*listener.getsockname()[:2])
            ready = f"Serving Diameter on {address} as {options.host} in the realm {options.realm}."
            with ExitStack() as stack:
                if options.metrics:
                    ready += f" Metrics are on {_serve_metrics(options.metrics, stack)}."
                asyncio.run(self.serve(Server(options, database), listener, ready if verbosity else ""))

    async def serve(self, server: Server, listener: socket.socket, ready: str) -> None:
        stop = asyncio.Event()
        for number in stopping.SIGNALS:
            if signal.getsignal(number) is not signal.SIG_IGN:
                asyncio.get_running_loop().add_signal_handler(number, stop.set)
        if ready:
            self.stdout.write(ready)
            self.stdout.flush()
        await server.serve(listener, stop)


def listen(endpoint: Endpoint, fd: int | None) -> socket.socket:
    try:
        if fd is not None:
            return socket.socket(fileno=fd)
        return socket.create_server(endpoint, family=socket.AF_INET6 if ":" in endpoint.address else socket.AF_INET)
    except OSError as error:
        what = f"{endpoint} (TAKT_DIAMETER_LISTEN)" if fd is None else f"descriptor {fd}"
        raise CommandError(f"Cannot listen on {what}: {os.strerror(error.errno or 0)}.") from error


def _serve_metrics(endpoint: Endpoint, stack: ExitStack) -> Endpoint:
    try:
        return stack.enter_context(meters.served_on(endpoint))
    except OSError as error:
        cause = os.strerror(error.errno or 0)
        raise CommandError(f"Cannot listen on {endpoint} (TAKT_DIAMETER_METRICS): {cause}.") from error


def _load_catalogues() -> None:
    """So that the first requests do not wait for them."""
    shelf, now = Shelf(), timezone.now()
    for brand in shelf.brands:
        shelf.catalogue(brand, now)
