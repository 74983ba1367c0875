"""What every request must pass: any site open in the same browser can send requests to this computer."""

from __future__ import annotations

import re

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from maintopt.tabular import size_limits

REQUEST_BYTES = size_limits.FILE_BYTES

_OWN_HOST = re.compile(r"(127\.0\.0\.1|localhost)(:[0-9]{1,5})?", re.IGNORECASE)
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}


class Guards:
    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        refusal = _refusal(scope["method"], Headers(scope=scope))
        await (refusal or self.app)(scope, receive, send_guarded)


def _refusal(method: str, headers: Headers) -> PlainTextResponse | None:
    # A site can point a name of its own at 127.0.0.1, and would then count as this page's origin.
    host = headers.get("host", "")
    if not _OWN_HOST.fullmatch(host):
        return PlainTextResponse("Open this page as 127.0.0.1 or localhost.", 400)
    if method in ("GET", "HEAD"):
        return None
    own = f"http://{host}"
    if headers.get("origin", own) != own or headers.get("sec-fetch-site", "same-origin") != "same-origin":
        return PlainTextResponse("Only maintopt's own page may send this.", 403)
    if "transfer-encoding" in headers:
        return PlainTextResponse("Say how long the request is, with Content-Length.", 411)
    if int(headers.get("content-length", 0)) > REQUEST_BYTES:
        return PlainTextResponse(too_large(), 413)
    return None


def too_large() -> str:
    return (
        f"The page takes at most {REQUEST_BYTES / 1e6:,.0f} MB at a time. "
        "Leave out the files, columns or rows that are not needed."
    )
