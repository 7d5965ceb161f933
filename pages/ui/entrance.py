"""The server's own part in access: the link that turns a key into a cookie, and what is printed at the start."""

import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from urllib.parse import urlsplit

from starlette.datastructures import Headers
from starlette.requests import Request
from starlette.responses import HTMLResponse, RedirectResponse, Response
from starlette.routing import Route
from starlette.types import ASGIApp, Receive, Scope, Send
from streamlit import config

from engine import InputError, __version__
from engine.study.workshop import keys
from engine.study.workshop.hosting import JOIN, is_loopback

from . import access, plotly_script, pulse

_COOKIE_SECONDS = 30 * 24 * 3600
_PRIVATE = {"Cache-Control": "no-store", "Referrer-Policy": "no-referrer"}
_NOTICE = (
    '<!doctype html><html lang="en"><meta name="viewport" content="width=device-width"><title>Tertile</title>'
    '<meta name="color-scheme" content="light dark">'
    '<body style="font: 1.2rem/1.5 sans-serif; margin: 3rem auto; padding: 0 1rem; max-width: 32rem"><h1>Tertile</h1>'
    '<p>{}</p><p><a href="../what-if">What-if</a> needs no link.</p></body></html>'
)


def routes() -> list[Route]:
    at = access.hosting().route
    return [
        Route(at(f"{JOIN}/{{key}}"), _join),
        Route(at(pulse.PATH), pulse.reply),
        Route(at(plotly_script.ROUTE), plotly_script.reply),
    ]


def _join(request: Request) -> Response:
    """The redirect takes the key out of the address bar, and the cookie keeps it from the page's scripts."""
    hosting, key = access.hosting(), request.path_params["key"]
    try:
        holder = access.holder_of(key)
    except InputError:
        return HTMLResponse(_NOTICE.format("Tertile cannot read its store. Tell the facilitator."), 503, _PRIVATE)
    if holder is None:
        refusal = "This link is not valid, or it has been withdrawn. Ask the facilitator for a new one."
        return HTMLResponse(_NOTICE.format(refusal), 403, _PRIVATE)
    response = RedirectResponse("../", 303, _PRIVATE)
    if hosting.needs_key:
        secure = hosting.url.startswith("https:")
        response.set_cookie(access.COOKIE, key, _COOKIE_SECONDS, httponly=True, samesite="lax", secure=secure)
    return response


class OwnPagesOnly:
    """Refuses a connection made by another site's page.

    Streamlit would let in any page on this host, and to judge the rest would ask an outside service for our address.
    """

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "websocket":
            headers = Headers(scope=scope)
            if not is_own_origin(headers.get("origin"), headers.get("host"), access.hosting().public_url):
                await send({"type": "websocket.close", "code": 1008})
                return
        await self.app(scope, receive, send)


def is_own_origin(origin: str | None, host: str | None, public_url: str | None) -> bool:
    return origin is None or origin.partition("://")[2] in (host, public_url and urlsplit(public_url).netloc)


@asynccontextmanager
async def opening(_: object) -> AsyncIterator[None]:
    hosting = access.hosting()
    # The list of hosts guards a keyless server from DNS rebinding. A cookie does not follow a rebound name.
    if hosting.needs_key and all(map(is_loopback, config.get_option("server.allowedHosts"))):
        config.set_option("server.allowedHosts", ["*"])
    if hosting.public_url:
        # For a proxy that does not pass on the Host header.
        config.set_option("server.corsAllowedOrigins", [hosting.public_url])
    # A save gives up Python's lock at every call to SQLite, and would wait 5 ms to get it back from a page being drawn.
    sys.setswitchinterval(0.001)
    print(*_greeting(), "Stop it with Ctrl+C.", sep="\n", flush=True)
    yield


def _greeting() -> list[str]:
    hosting = access.hosting()
    lines = [f"Tertile {__version__} is at {hosting.url}"]
    try:
        database = access.unchecked_store().database
        if hosting.needs_key:
            lines.append(f"Facilitator's link: {hosting.link(keys.issue(database, keys.FACILITATOR))}")
            lines.append("It opens every study, so keep it off the projector. Without a link there is only What-if.")
    except InputError as error:
        return [*lines, str(error)]
    if hosting.needs_key and not hosting.reaches_phones:
        lines.append("Only this computer can reach that address. For phones, join their network or give --public-url.")
    elif hosting.needs_key and hosting.url.startswith("http:"):
        lines.append("The traffic is plain HTTP, so use a network that you trust.")
    return [*lines, f"Studies are kept in {database.path}"]
