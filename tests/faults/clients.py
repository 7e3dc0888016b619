"""The network, a shop and customers' apps. Each sends every request until it is answered, and again."""

import json
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from decimal import Decimal
from functools import partial
from itertools import chain, repeat
from uuid import uuid4

from tests.config.processes import PATIENCE_SECONDS, wait_for
from tests.diameter import peer
from tests.faults import june

TOP_UP = Decimal(5)


class Client:
    """Acts for one line, and keeps count of what that should do to its balance."""

    def __init__(self, cluster, line, *, uses_diameter):
        self.cluster, self.line, self.uses_diameter = cluster, line, uses_diameter
        self.secrets = json.loads((cluster.folder / "secrets.json").read_text())
        self.change, self.records, self.turned_away = Decimal(0), 0, 0
        self.purchases = {
            "plain": chain(["data-1"], repeat("refill")),
            "renewing": repeat("refill"),
            "contract": iter(["roaming-100"]),
            "postpaid": iter([]),
        }[line.kind]

    def play(self, rounds):
        for _round in range(rounds):
            if self.uses_diameter:
                self._call_and_text_over_diameter()
            else:
                self._call()
                self._text()
            if self.line.kind not in june.POSTPAID:
                self._top_up()
            if package := next(self.purchases, None):
                self._buy(package)

    def _call(self):
        session = uuid4().hex
        self._charge("start", session=session, service="call", requested=60, **self._parties)
        self._charge("update", session=session, number=1, used=60, requested=120)
        self._charge("end", session=session, number=2, used=61)
        self._count(3 * self.line.prices.minute)

    def _text(self):
        self._charge("event", session=uuid4().hex, **self._parties)
        self._count(self.line.prices.sms)

    def _call_and_text_over_diameter(self):
        call = peer.call(self.line)
        for request in (
            call.request(peer.INITIAL, peer.seconds(wants=60)),
            call.request(peer.UPDATE, peer.seconds(wants=120, used=60)),
            call.request(peer.TERMINATION, peer.seconds(used=61)),
            peer.sms(self.line).request(peer.EVENT),
        ):
            first, again = (wait_for(partial(self._ask_diameter, request)) for _time in range(2))
            assert (first.result, first.raw) == (2001, again.raw)
        self._count(3 * self.line.prices.minute)
        self._count(self.line.prices.sms)

    def _ask_diameter(self, request):
        """None if the server is too busy, or goes away."""
        with suppress(ConnectionError), peer.Peer(self.cluster.diameter.getsockname()[1], greets=False) as link:
            link.socket.settimeout(PATIENCE_SECONDS)
            if link.ask(peer.greeting()) and (answer := link.ask(request)) and answer.result != 3004:
                return answer
        self.turned_away += 1
        return None

    def _top_up(self):
        amount = {"amount": str(TOP_UP), "currency": "EUR"}
        self._post("partner/top-ups/", self.secrets["top-up"], {"number": self.line.msisdn, "amount": amount})
        self.change += TOP_UP

    def _buy(self, package):
        own = self.secrets[self.line.msisdn]
        self._post(f"lines/{own['id']}/packages/", own["token"], {"package": package})
        self.change -= june.PACKAGES[package]

    @property
    def _parties(self):
        return {"msisdn": self.line.msisdn, "other_party": "+436641234567"}

    def _count(self, price):
        self.records += 1
        self.change -= price

    def _charge(self, step, **body):
        assert self._post(f"charging/{step}/", self.secrets["charging"], body)["refusal"] is None

    def _post(self, path, secret, body):
        headers = {"Authorization": f"Bearer {secret}", "Idempotency-Key": uuid4().hex}
        first, again = (self._until_answered(f"/api/v1/{path}", json=body, headers=headers) for _time in range(2))
        assert first == again
        return first

    def _until_answered(self, path, **request):
        deadline = time.monotonic() + PATIENCE_SECONDS
        while (response := self.cluster.request("POST", path, **request)).status_code == 503:
            assert (response.json()["code"], "Retry-After" in response.headers) == ("unavailable", True)
            assert time.monotonic() < deadline, "gave up waiting"
            self.turned_away += 1
            time.sleep(0.2)
        assert response.status_code in (200, 201), response.text
        return response.json()


class Clients:
    def __init__(self, cluster):
        self.cluster = cluster
        self.all = [Client(cluster, line, uses_diameter=place % 2) for place, line in enumerate(june.BUSY)]

    def start(self, *, rounds):
        pool = ThreadPoolExecutor(len(self.all))
        self._playing = [pool.submit(client.play, rounds) for client in self.all]
        pool.shutdown(wait=False)

    def finish(self):
        for future in self._playing:
            future.result()

    def were_all_turned_away(self):
        for future in self._playing:
            assert not future.done(), future.result()
        return all(client.turned_away for client in self.all)

    def changes(self):
        return Counter({client.line.msisdn: client.change for client in self.all})

    def assert_each_session_is_settled_once(self):
        assert self.cluster.count("billing_usagerecord WHERE source = 'online'") == sum(c.records for c in self.all)
        assert self.cluster.count("billing_chargingsession WHERE closed_at IS NULL") == 0
