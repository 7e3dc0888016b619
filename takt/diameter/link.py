"""One peer's connection, and the base protocol on it (RFC 6733 5)."""

import asyncio
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from types import SimpleNamespace

from diameter.message import MessageHeader, constants

from takt.config.logs import context
from takt.diameter import credit, messages, meters
from takt.diameter.avps import Group
from takt.diameter.database import Database, Unavailable
from takt.diameter.logs import log_fault, logger, masked
from takt.diameter.options import Options
from takt.diameter.reading import CreditRequest
from takt.diameter.results import Rejected, Result
from takt.diameter.verdicts import Verdict, rejection

HEADER_BYTES = 20
LARGEST_MESSAGE = 64 * 1024
MOST_UNSENT_BYTES = 1024 * 1024
GOODBYE_SECONDS = 1
NO_INBAND_SECURITY = 0


class _Broken(Exception):
    """The connection cannot go on."""


class Link:
    def __init__(
        self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter, options: Options, database: Database
    ) -> None:
        self._reader, self._writer, self._options, self._database = reader, writer, options, database
        self._answering: set[asyncio.Task[None]] = set()
        self._ended = asyncio.Event()
        self._is_leaving = False
        self._unread = bytearray()
        self.address: str = writer.get_extra_info("peername")[0]
        self.peer = ""
        """Its name, once capabilities have been exchanged."""

    @property
    def is_open(self) -> bool:
        return bool(self.peer) and not self._is_leaving

    async def serve(self) -> None:
        try:
            while not self._writer.is_closing():
                await self._take(*await self._read())
                if self._unread:  # A peer that sends without pause must not keep the others waiting.
                    await asyncio.sleep(0)
        except (asyncio.IncompleteReadError, OSError):
            logger.info("%s has closed its connection.", self.peer or self.address)
        except _Broken as broken:
            logger.warning("Closed the connection of %s: %s", self.peer or self.address, masked(str(broken)))
        except Exception:  # noqa: BLE001
            log_fault(f"Closed the connection of {self.peer or self.address} after a fault.")
        finally:
            await self._finish_answering()
            self._writer.close()
            asyncio.get_running_loop().call_later(GOODBYE_SECONDS, self.drop)
            self._ended.set()

    async def leave(self) -> None:
        """Answer what has been asked, and say goodbye."""
        if self.is_open:
            await self._finish_answering()
            self.send(messages.disconnect(self._options))
            with suppress(TimeoutError):
                await asyncio.wait_for(self._ended.wait(), GOODBYE_SECONDS)
        self.drop()
        await self._ended.wait()

    def drop(self) -> None:
        self._writer.transport.abort()

    def send(self, message: bytes) -> None:
        if self._writer.is_closing():
            return
        self._writer.write(message)
        if self._writer.transport.get_write_buffer_size() > MOST_UNSENT_BYTES:
            logger.warning("Closed the connection of %s: it does not read its answers.", self.peer)
            self.drop()

    async def _finish_answering(self) -> None:
        self._is_leaving = True
        await asyncio.gather(*self._answering)

    async def _read(self) -> tuple[MessageHeader, bytes]:
        start = await self._read_in_time(HEADER_BYTES)
        if start is None and self.peer:
            self.send(messages.watchdog(self._options))
            start = await self._read_in_time(HEADER_BYTES)
        if start is None:
            raise _Broken("it is silent.")
        header = messages.header_of(start)
        if not HEADER_BYTES <= header.length <= LARGEST_MESSAGE or header.length % 4:
            raise _Broken("a message has an impossible length.")
        if (body := await self._read_in_time(header.length - HEADER_BYTES)) is None:
            raise _Broken("a message was never finished.")
        return header, body

    async def _read_in_time(self, size: int) -> bytes | None:
        if len(self._unread) < size:
            try:
                async with asyncio.timeout(self._options.watchdog):
                    while len(self._unread) < size:
                        if not (more := await self._reader.read(LARGEST_MESSAGE)):
                            raise asyncio.IncompleteReadError(bytes(self._unread), size)
                        self._unread += more
            except TimeoutError:
                return None
        taken = bytes(self._unread[:size])
        del self._unread[:size]
        return taken

    async def _take(self, header: MessageHeader, body: bytes) -> None:
        is_greeting = header.is_request and header.command_code == constants.CMD_CAPABILITIES_EXCHANGE
        if not self.peer and not is_greeting:
            raise _Broken("it did not begin with a capabilities exchange.")
        if not header.is_request:
            if header.command_code == constants.CMD_DISCONNECT_PEER and self._is_leaving:
                self._writer.close()
            return
        request = Group([])
        with self._answering_faults(header, request):
            request.read(body)  # What precedes a broken AVP is kept, for the answer's Session-Id.
            _check_header(header)
            await self._dispatch(header, request)

    async def _dispatch(self, header: MessageHeader, request: Group) -> None:
        match header.command_code:
            case constants.CMD_CAPABILITIES_EXCHANGE:
                self.peer = self._admitted(request)
                logger.info("%s has connected from %s.", self.peer, self.address)
                self._reply(header, request, Verdict(Result.SUCCESS, []))
            case constants.CMD_DEVICE_WATCHDOG:
                self._reply(header, request, Verdict(Result.SUCCESS, []))
            case constants.CMD_DISCONNECT_PEER:
                await self._finish_answering()
                self._reply(header, request, Verdict(Result.SUCCESS, []))
                self._writer.close()
            case constants.CMD_CREDIT_CONTROL if header.application_id == messages.CREDIT_CONTROL:
                if self._is_leaving:
                    raise Rejected(Result.TOO_BUSY, "This server is shutting down.")
                task = asyncio.create_task(self._charge(header, request))
                self._answering.add(task)
                task.add_done_callback(self._answering.discard)
            case _:
                raise Rejected(Result.COMMAND_UNSUPPORTED, "This command is not supported.")

    async def _charge(self, header: MessageHeader, avps: Group) -> None:
        began = time.perf_counter()
        context.request.set(SimpleNamespace(request_id=f"{header.end_to_end_identifier:#010x}"))
        with self._answering_faults(header, avps):
            request = CreditRequest(avps, self._options)
            work = partial(credit.answering, request, self.peer)
            verdict = await self._database.share(work, session=(request.origin, request.session))
            logger.info("%s: %s request, result %d.", request.origin, request.kind.name.lower(), verdict.result)
            self._reply(header, avps, verdict)
        meters.DURATION.observe(time.perf_counter() - began)

    def _admitted(self, request: Group) -> str:
        request.require("Origin-Host", "Origin-Realm")
        name = request.text("Origin-Host").lower()
        if name not in self._options.peers_at(self.address):
            raise Rejected(Result.UNKNOWN_PEER, f"{name[:255]!r} is not a configured peer at {self.address}.")
        offers = [request, *request.groups("Vendor-Specific-Application-Id")]
        offered = {number for offer in offers for number in offer.numbers("Auth-Application-Id")}
        if not offered & {messages.CREDIT_CONTROL, constants.APP_RELAY}:
            raise Rejected(Result.NO_COMMON_APPLICATION, "Only credit control (application 4) is served here.")
        if NO_INBAND_SECURITY not in (request.numbers("Inband-Security-Id") or [NO_INBAND_SECURITY]):
            raise Rejected(Result.NO_COMMON_SECURITY, "In-band TLS is not supported.")
        return name

    @contextmanager
    def _answering_faults(self, header: MessageHeader, request: Group) -> Iterator[None]:
        try:
            yield
        except Rejected as error:
            rejected = error
        except Unavailable as error:
            rejected = Rejected(Result.TOO_BUSY, str(error))
        except Exception:  # noqa: BLE001
            log_fault(f"A request of {self.peer or self.address} failed.")
            rejected = Rejected(Result.UNABLE_TO_COMPLY, "The request failed. The server's log has the cause.")
        else:
            return
        self._reply(header, request, rejection(rejected))
        if header.command_code == constants.CMD_CAPABILITIES_EXCHANGE:
            raise _Broken(rejected.message)
        logger.info("%s: result %d. %s", self.peer, rejected.result, masked(rejected.message))

    def _reply(self, header: MessageHeader, request: Group, verdict: Verdict) -> None:
        if header.command_code == constants.CMD_CAPABILITIES_EXCHANGE and not verdict.result.is_protocol_error:
            verdict.avps[:0] = messages.capabilities(self._writer.get_extra_info("sockname")[0])
        if header.command_code == constants.CMD_CREDIT_CONTROL:
            meters.ANSWERS[verdict.result].inc()
        self.send(messages.answer(header, request, verdict, self._options))


def _check_header(header: MessageHeader) -> None:
    if header.version != 1:
        raise Rejected(Result.UNSUPPORTED_VERSION, "Only version 1 of Diameter is supported.")
    if header.is_error:
        raise Rejected(Result.INVALID_HEADER_BITS, "A request cannot have the error bit.")
    if header.application_id not in (messages.BASE, messages.CREDIT_CONTROL):
        raise Rejected(Result.APPLICATION_UNSUPPORTED, "Only credit control (application 4) is served here.")
