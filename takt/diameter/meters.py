"""The server's own metrics, for Prometheus."""

from collections.abc import Iterator
from contextlib import contextmanager

from prometheus_client import CollectorRegistry, Counter, Histogram, start_http_server

from takt.diameter.options import Endpoint
from takt.diameter.results import Result

REGISTRY = CollectorRegistry()
_ANSWERS = Counter("takt_diameter_answers", "Credit-control requests answered.", ["result"], registry=REGISTRY)
ANSWERS = {result: _ANSWERS.labels(int(result)) for result in Result}
"""Each is there from the start, so that its first increase shows as one."""
DURATION = Histogram(
    "takt_diameter_request_duration_seconds",
    "Time to answer a credit-control request.",
    buckets=(0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10),
    registry=REGISTRY,
)
APART = Counter("takt_diameter_requests_apart", "Requests that took a transaction of their own.", registry=REGISTRY)


@contextmanager
def served_on(endpoint: Endpoint) -> Iterator[Endpoint]:
    server, thread = start_http_server(endpoint.port, endpoint.address, REGISTRY)
    try:
        yield Endpoint(endpoint.address, server.server_port)
    finally:
        server.shutdown()
        server.server_close()
        thread.join()
