"""The proxy and the certificate authorities that the environment names for one service.

httpx would read the same variables, but it sets up every entry, and fails on one that the service does not need.
"""

import importlib.util
import ipaddress
import os
import ssl
import urllib.request
from contextlib import suppress

import httpx

from linkwright.errors import InputError

LOOPBACK = "localhost,127.0.0.0/8,::1"  # a proxy cannot reach ours


def proxy_for(address: httpx.URL) -> httpx.Proxy | None:
    """No message quotes a variable's value, which may hold a password."""
    proxies = urllib.request.getproxies()
    kind = address.scheme if proxies.get(address.scheme) else "all"
    exempt = f"{LOOPBACK},{proxies.get('no', '')}".replace(",", " ").split()
    if not (url := proxies.get(kind)) or any(_matches(address, entry) for entry in exempt):
        return None
    variable, way_round = f"{kind.upper()}_PROXY", f"or add {address.host} to NO_PROXY"
    try:
        proxy = httpx.Proxy(url if "://" in url else f"http://{url}")
    except (ValueError, httpx.InvalidURL):
        proxy = None
    if proxy is None or not proxy.url.host or has_stray_at_sign(url):
        raise InputError(
            f"{variable}: expected a URL such as http://user:password@host:port or socks5://host:port. "
            f"Percent-encode any / @ ? or # in the password, {way_round}"
        )
    if proxy.url.scheme.startswith("socks") and importlib.util.find_spec("socksio") is None:
        raise InputError(f"{variable}: a SOCKS proxy needs another package. Run `pip install socksio`, {way_round}")
    return proxy


def authorities_for(address: httpx.URL) -> ssl.SSLContext | bool:
    """Returns httpx's `verify` argument."""
    variable = next((name for name in ("SSL_CERT_FILE", "SSL_CERT_DIR") if os.environ.get(name)), None)
    if address.scheme != "https" or variable is None:
        return True
    try:
        return httpx.create_ssl_context()
    except OSError as error:
        cause = "it holds no certificates" if isinstance(error, ssl.SSLError) else error.strerror
        raise InputError(f"{variable}: cannot use {os.environ[variable]}: {cause}") from None


def has_stray_at_sign(url: str) -> bool:
    """Whether an @ comes after the host, which shows that a /, ? or # in the password has ended that too soon."""
    before_the_last = url.split("://", 1)[-1].rpartition("@")[0]
    return ":" in before_the_last and any(mark in before_the_last for mark in "/?#")


def _matches(address: httpx.URL, entry: str) -> bool:
    """An entry of `NO_PROXY` is `*`, an address, a range of addresses, or a domain. The last may have a port."""
    with suppress(ValueError):
        return ipaddress.ip_address(address.host) in ipaddress.ip_network(entry.strip("[]"), strict=False)
    with suppress(httpx.InvalidURL):
        pattern = httpx.URL(entry if "://" in entry else f"all://{entry.lstrip('*.')}")
        port = address.port or {"http": 80, "https": 443}[address.scheme]
        if pattern.scheme in ("all", address.scheme) and pattern.port in (None, port):
            return entry == "*" or f".{address.host}".endswith(f".{pattern.host.lstrip('*.')}")
    return False
