"""The path of a server's address may hold a key, which no output must show."""

import hashlib
import re
from urllib.parse import unquote, urlsplit

_HIDDEN = re.compile(r"/hidden-[0-9a-f]{8}")
_ADDRESS = re.compile(r"""(https?://[^/\s,'"]+)(/[^\s,'"}]*)""", re.IGNORECASE)


def checked_address(address: str) -> str:
    parts = urlsplit(address)
    plain = address.isascii() and address.isprintable() and not set(address) & set(" ?#@")
    if parts.scheme not in ("http", "https") or not parts.hostname or parts.port == 0 or not plain:
        raise ValueError("this must be a server's address, of the form http://HOST:PORT")
    return address.rstrip("/")


def is_hidden(address: str) -> bool:
    return bool(_HIDDEN.fullmatch(urlsplit(address).path))


def public_address(address: str) -> str:
    """Replace the address's path with a short hash, which still tells two profiles apart."""
    address = address.rstrip("/")
    path = urlsplit(address).path
    if not path or is_hidden(address):
        return address
    return f"{address.removesuffix(path)}/hidden-{hashlib.sha256(path.encode()).hexdigest()[:8]}"


def public_value(value: object) -> object:
    """Hide the path of any address in a value of --set or --vary, so that it may be shown."""
    text = _ADDRESS.sub(lambda found: public_address(found[0]), str(value))
    return value if text == str(value) else text


def without_path(text: str, address: str) -> str:
    """Remove from a server's own words whatever they repeat of the address's path."""
    path = urlsplit(address).path
    parts = {*path.split("/"), *unquote(path).split("/")} - {""}
    for part in sorted(parts, key=len, reverse=True):
        text = re.sub(rf"(?<![a-zA-Z]){re.escape(part)}(?![a-zA-Z])", "...", text)
    # OSRM quotes the few characters around a fault in an address.
    return re.sub(r': ".*"$', "", text) if parts else text
