"""An HTTP request ends on time, however the server behaves."""

import datetime as dt
import queue
import threading
import urllib.request
from email.utils import parsedate_to_datetime
from typing import NamedTuple
from urllib.error import HTTPError
from urllib.parse import urlsplit

TIMEOUT = 30
"""A server may be silent for this many seconds."""
LOOPBACK = ("localhost", "127.0.0.1", "::1")


class Answer(NamedTuple):
    status: int
    reason: str
    body: bytes
    retry_after: float
    """The server asks for a wait of this many seconds, or 0 if it does not say."""


def get(url: str, seconds: float, most_bytes: int | None = None) -> Answer:
    """Raise `OSError` or `HTTPException` if there is no whole answer within `seconds`."""
    result: queue.SimpleQueue[Answer | Exception] = queue.SimpleQueue()

    def ask() -> None:
        try:
            result.put(_get(url, min(TIMEOUT, seconds + 1), most_bytes))
        except Exception as error:
            result.put(error)

    # A socket's timeout bounds neither a name's look-up nor an answer that trickles in.
    threading.Thread(target=ask, daemon=True).start()
    try:
        answer = result.get(timeout=min(seconds, 10 * TIMEOUT))
    except queue.Empty:
        raise TimeoutError("timed out") from None
    if isinstance(answer, Exception):
        raise answer
    return answer


def _get(url: str, timeout: float, most_bytes: int | None) -> Answer:
    proxies: dict[str, str] | None = {} if urlsplit(url).hostname in LOOPBACK else None
    opener = urllib.request.build_opener(urllib.request.ProxyHandler(proxies))
    try:
        response = opener.open(url, timeout=timeout)
    except HTTPError as error:
        response = error
    with response:
        wait = _seconds_until(response.headers.get("Retry-After", ""), response.headers["Date"])
        return Answer(response.status, str(response.reason), response.read(most_bytes), wait)


def _seconds_until(retry_after: str, sent: str | None) -> float:
    """The header is seconds or a date. A date goes by the server's clock, if it gives that."""
    if retry_after.strip().isdecimal():
        return float(retry_after)
    then, now = _date(retry_after), _date(sent or "") or dt.datetime.now(dt.UTC)
    return max(0.0, (then - now).total_seconds()) if then else 0.0


def _date(text: str) -> dt.datetime | None:
    try:
        date = parsedate_to_datetime(text)
    except (ValueError, OverflowError):
        return None
    return date if date.tzinfo else date.replace(tzinfo=dt.UTC)
