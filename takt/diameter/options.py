"""The server's settings, checked."""

import re
from collections.abc import Mapping
from ipaddress import IPv4Network, IPv6Network, ip_address, ip_network
from typing import Annotated, NamedTuple

from django.core.exceptions import ImproperlyConfigured
from pydantic import BaseModel, BeforeValidator, Field, StringConstraints, ValidationError

from takt.billing.usage.records import LARGEST_BYTES, LONGEST_CALL_SECONDS

LOOPBACK = ("127.0.0.0/8", "::1")
Identity = Annotated[str, StringConstraints(pattern=r"^[A-Za-z0-9._-]{1,255}$", to_lower=True)]


class Endpoint(NamedTuple):
    address: str
    port: int

    def __str__(self) -> str:
        return f"[{self.address}]:{self.port}" if ":" in self.address else f"{self.address}:{self.port}"


def _endpoint(text: str) -> Endpoint:
    match = re.fullmatch(r"(?:\[(.+)\]|([^:]+)):([0-9]{1,5})", text)
    if not match or int(match[3]) > 65535:
        raise ValueError("write an address and a port, such as 127.0.0.1:3868 or [::1]:3868")
    return Endpoint(str(ip_address(match[1] or match[2])), int(match[3]))


def _peers(text: str) -> dict[str, list[IPv4Network | IPv6Network]]:
    peers: dict[str, list[IPv4Network | IPv6Network]] = {}
    for entry in text.replace(",", " ").split():
        name, has_network, network = entry.lower().partition("=")
        peers.setdefault(name, []).extend(map(ip_network, [network] if has_network else LOOPBACK))
    if not peers:
        raise ValueError("name the peers to serve, such as pgw.example.net=192.0.2.7,scscf.example.net=192.0.2.64/28")
    return peers


class Options(BaseModel, frozen=True, validate_default=True):
    listen: Annotated[Endpoint, BeforeValidator(_endpoint)] = Field(default="127.0.0.1:3868")  # type: ignore[assignment]
    host: Identity = "takt.localdomain"
    realm: Identity = "localdomain"
    peers: Annotated[dict[Identity, list[IPv4Network | IPv6Network]], BeforeValidator(_peers)] = Field(default="")  # type: ignore[arg-type]
    grant_bytes: int = Field(default=10 * 1024 * 1024, gt=0, le=LARGEST_BYTES)
    grant_seconds: int = Field(default=300, gt=0, le=LONGEST_CALL_SECONDS)
    threads: int = Field(default=4, gt=0, le=100)
    timeout: float = Field(default=3, gt=0, le=60)
    watchdog: float = Field(default=30, gt=0, le=3600)
    metrics: Annotated[Endpoint, BeforeValidator(_endpoint)] | None = None
    reauth_every: float = 1
    most_connections: int = 100

    def peers_at(self, address: str) -> set[str]:
        origin = ip_address(address)
        return {name for name, networks in self.peers.items() if any(origin in network for network in networks)}


def read_options(values: Mapping[str, object]) -> Options:
    try:
        return Options.model_validate(values)
    except ValidationError as invalid:
        error = invalid.errors()[0]
        cause = error["msg"].removeprefix("Value error, ")
        raise ImproperlyConfigured(f"TAKT_DIAMETER_{str(error['loc'][0]).upper()}: {cause}.") from None
