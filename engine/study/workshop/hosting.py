"""How the server was started, and what follows from that: whether keys are needed, and what a link looks like."""

import ipaddress
import os
import socket
import struct
import sys
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

from ...errors import InputError

WORKSHOP_VARIABLE = "TERTILE_WORKSHOP"
PUBLIC_URL_VARIABLE = "TERTILE_PUBLIC_URL"
LOOPBACK = "127.0.0.1"
EVERY_INTERFACE = "0.0.0.0"
JOIN = "join"
# Bridges to containers and virtual machines, and tunnels: no phone in the room is behind one.
_VIRTUAL = ("docker", "br-", "veth", "virbr", "vmnet", "vbox", "bridge", "tun", "utun", "tap", "wg", "tailscale")


@dataclass(frozen=True)
class Hosting:
    """`host` is the address listened on, or None if that is not known. `public_url` is the one that visitors use."""

    host: str | None = LOOPBACK
    port: int = 8501
    workshop: bool = False
    public_url: str | None = None
    base_path: str = ""
    tls: bool = False

    @property
    def needs_key(self) -> bool:
        """A public URL counts, since a proxy brings the outside world to a loopback port."""
        return self.workshop or self.public_url is not None or not is_loopback(self.host)

    @property
    def url(self) -> str:
        if self.public_url:
            return self.public_url
        host = self.host if self.host and self.host not in (EVERY_INTERFACE, "::") else network_address() or LOOPBACK
        place = f"[{host}]" if ":" in host else host
        return f"http{'s' * self.tls}://{place}:{self.port}/{self.base_path.strip('/')}".rstrip("/")

    @property
    def reaches_phones(self) -> bool:
        return not is_loopback(urlsplit(self.url).hostname)

    def route(self, path: str) -> str:
        return "/" + f"{self.base_path}/{path}".lstrip("/")

    def link(self, key: str) -> str:
        return f"{self.url}/{JOIN}/{key}"


def workshop_asked_for() -> bool:
    return os.environ.get(WORKSHOP_VARIABLE, "") not in ("", "0")


def is_loopback(host: str | None) -> bool:
    try:
        return host == "localhost" or ipaddress.ip_address(host or "").is_loopback
    except ValueError:
        return False


def checked_url(url: str) -> str:
    """A public URL without its last slash."""
    with suppress(ValueError):
        parts = urlsplit(url)
        plain = not (parts.query or parts.fragment or parts.username or any(map(str.isspace, url)))
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0 and plain:
            return f"{parts.scheme}://{parts.netloc.lower()}{parts.path}".rstrip("/")
    raise InputError(f"“{url}” is not an address to give out. Give one such as https://tertile.example.org.")


def network_address() -> str | None:
    """This machine's address on the local network, read from its own interfaces. Nothing is sent."""
    return best_address(_interface_addresses(), _default_interface())


def best_address(interfaces: list[tuple[str, str]], default: str | None) -> str | None:
    """Of (interface, address) pairs, the one that a phone in the same room is likeliest to reach."""
    usable = [(name, address) for name, address in interfaces if not is_loopback(address)]
    usable.sort(key=lambda one: (one[0].startswith(_VIRTUAL), one[1].startswith("169.254."), one[0] != default))
    return usable[0][1] if usable else None


def _interface_addresses() -> list[tuple[str, str]]:
    found = []
    if sys.platform == "win32":
        # Windows answers for its own name from its table of adapters.
        with suppress(OSError):
            found = [("", address) for address in socket.gethostbyname_ex(socket.gethostname())[2]]
        return found
    import fcntl

    get_address = 0x8915 if sys.platform == "linux" else 0xC0206921  # SIOCGIFADDR
    with suppress(OSError), socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as handle:
        for _, name in socket.if_nameindex():
            # An interface that is down has no address.
            with suppress(OSError):
                reply = fcntl.ioctl(handle, get_address, struct.pack("256s", name.encode()))
                found.append((name, socket.inet_ntoa(reply[20:24])))
    return found


def _default_interface() -> str | None:
    try:
        routes = [line.split() for line in Path("/proc/net/route").read_text().splitlines()]
    except OSError:
        return None
    return next((route[0] for route in routes if route[1:2] == ["00000000"]), None)
