"""A wrong token, host or origin, or too large a body, is refused before a route sees it."""

import hmac
import ipaddress
import json
from collections.abc import Mapping

from starlette.datastructures import Headers
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

MAX_BODY = 65_536
_OPEN = ("/docs", "/openapi.json")


def refusal(
    status: int, detail: str, field: str | None = None, headers: Mapping[str, str] | None = None
) -> Response:
    body = json.dumps({"detail": detail, "field": field})
    return Response(body, status, headers, media_type="application/json")


def is_loopback(host: str) -> bool:
    try:
        return host.lower() == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


class Guards:
    """A server for `one_page` refuses what another page's script sends it."""

    def __init__(
        self, app: ASGIApp, token: str | None, max_body: int = MAX_BODY, one_page: bool = False
    ) -> None:
        self._app, self._token, self._max_body, self._one_page = app, token, max_body, one_page

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        if refused := self._refusal(scope):
            return await refused(scope, receive, send)
        body, more = b"", True
        while more:
            message = await receive()
            if message["type"] != "http.request":
                return None
            body, more = body + message.get("body", b""), message.get("more_body", False)
            if len(body) > self._max_body:
                return await self._too_large()(scope, receive, send)
        read: list[Message] = [{"type": "http.request", "body": body}]

        async def again() -> Message:
            return read.pop() if read else await receive()

        return await self._app(scope, again, send)

    def _refusal(self, scope: Scope) -> Response | None:
        headers = Headers(scope=scope)
        if self._token is None:
            # A web page could otherwise reach this through a name of its own that leads here.
            host = headers.get("host", "")
            host = host[1:].partition("]")[0] if host.startswith("[") else host.partition(":")[0]
            if not is_loopback(host):
                why = "" if self._one_page else "without PLANNER_TOKEN, "
                return refusal(403, f"Host: {why}only localhost is served.", "Host")
            own = f"http://{headers['host']}"
            if self._one_page and headers.get("origin", own) != own:
                return refusal(403, "Origin: only this server's own page is served.", "Origin")
        elif scope["path"] not in _OPEN:
            scheme, _, given = headers.get("authorization", "").partition(" ")
            same = hmac.compare_digest(given.strip().encode("latin-1"), self._token.encode())
            if not (same and scheme.lower() == "bearer"):
                detail = "Authorization: send Bearer and the server's PLANNER_TOKEN."
                return refusal(401, detail, "Authorization", {"WWW-Authenticate": "Bearer"})
        length = headers.get("content-length", "")
        return self._too_large() if length.isdecimal() and int(length) > self._max_body else None

    def _too_large(self) -> Response:
        cure = "Send one timetable." if self._one_page else "Send one order."
        return refusal(413, f"body: the limit is {self._max_body:,} bytes. {cure}", "body")
