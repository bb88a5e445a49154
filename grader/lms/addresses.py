"""Which addresses an outgoing request may reach.

Webhook addresses come from instructors and service addresses from launches, so neither may point
the server at its own network.
"""

import re
import socket
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network
from typing import NamedTuple
from urllib.parse import urlsplit

from grader.lms.errors import CallError

MAX_URL_LENGTH = 2000

_DEFAULT_PORTS = {"http": 80, "https": 443}
_HOST = re.compile(r"[a-z0-9_-]{1,63}(\.[a-z0-9_-]{1,63})*\.?|[0-9a-f.]*:[0-9a-f:.]+")
_GLOBAL_UNICAST = ip_network("2000::/3")
_NAT64 = ip_network("64:ff9b::/96")
# Some Python releases count most of this reserved block as global.
_PROTOCOL_ASSIGNMENTS = ip_network("192.0.0.0/24")
_HOW_TO_ALLOW = "An administrator can allow the host with PARSEGRADE_ALLOWED_HOSTS."


class Origin(NamedTuple):
    scheme: str
    host: str
    port: int

    @property
    def authority(self) -> str:
        host = f"[{self.host}]" if ":" in self.host else self.host
        return host if self.port == _DEFAULT_PORTS[self.scheme] else f"{host}:{self.port}"

    def __str__(self) -> str:
        """The origin as a browser writes it."""
        return f"{self.scheme}://{self.authority}"


def origin_of(url: str) -> Origin:
    """Refuses any address that two parsers might read differently."""
    if len(url) > MAX_URL_LENGTH:
        raise CallError(f"The address is longer than {MAX_URL_LENGTH} characters.")
    if not url.isprintable() or " " in url or "\\" in url:
        raise CallError("The address holds a space, a backslash or a control character.")
    try:
        parts = urlsplit(url)
        host, port = (parts.hostname or "").encode("idna").decode(), parts.port
    except ValueError:
        raise CallError("The address has a malformed host or port.") from None
    if parts.scheme not in _DEFAULT_PORTS or not _HOST.fullmatch(host):
        raise CallError("The address must start with https:// and a host name.")
    if "@" in parts.netloc:
        raise CallError("The address must not hold a user name or a password.")
    return Origin(parts.scheme, host, _DEFAULT_PORTS[parts.scheme] if port is None else port)


def is_public(address: IPv4Address | IPv6Address) -> bool:
    if isinstance(address, IPv6Address):
        inner = address.ipv4_mapped or address.sixtofour
        if address in _NAT64:
            inner = IPv4Address(address.packed[-4:])
        if inner:
            return is_public(inner)
        return address in _GLOBAL_UNICAST and address.is_global
    return address.is_global and not address.is_multicast and address not in _PROTOCOL_ASSIGNMENTS


def system_resolver(host: str, port: int) -> list[str]:
    return [str(info[4][0]) for info in socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)]


@dataclass(frozen=True)
class Guard:
    """Lets through https to public addresses, and the allowed hosts: `host` or `host:port`."""

    allowed: Collection[str] = ()
    resolve: Callable[[str, int], Sequence[str]] = system_resolver

    def check_form(self, url: str) -> Origin:
        """What can be checked without the network: enough for an address that a browser opens."""
        origin = origin_of(url)
        if origin.scheme != "https" and not self._allows(origin):
            raise CallError(f"{origin} does not use https. {_HOW_TO_ALLOW}")
        return origin

    def addresses(self, url: str) -> Sequence[str]:
        """The IP addresses to connect to. Resolving the name again would undo the check."""
        origin = self.check_form(url)
        try:
            found = self.resolve(origin.host, origin.port)
        except OSError:
            found = ()
        if not found:
            raise CallError(f"The host {origin.host} could not be found.", temporary=True)
        if not self._allows(origin) and not all(is_public(ip_address(each)) for each in found):
            raise CallError(f"{origin.host} is not a public address. {_HOW_TO_ALLOW}")
        return found

    def _allows(self, origin: Origin) -> bool:
        bracketed = f"[{origin.host}]" if ":" in origin.host else origin.host
        names = (origin.host, bracketed, f"{bracketed}:{origin.port}")
        return any(entry.strip().lower() in names for entry in self.allowed)
