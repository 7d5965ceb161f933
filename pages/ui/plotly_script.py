"""Serves the plotly.js that comes with the Plotly package, so that charts need no network."""

import gzip
from functools import cache
from importlib import metadata, resources

from starlette.requests import Request
from starlette.responses import Response

ROUTE = "plotly.js"


@cache
def address() -> str:
    """It names the version, so a browser may keep the script for good."""
    return f"{ROUTE}?version={metadata.version('plotly')}"


def reply(request: Request) -> Response:
    packed = "gzip" in request.headers.get("accept-encoding", "")
    headers = {"Cache-Control": "public, max-age=31536000, immutable", "Vary": "Accept-Encoding"}
    if packed:
        headers["Content-Encoding"] = "gzip"
    return Response(_packed() if packed else _script(), headers=headers, media_type="text/javascript")


def _script() -> bytes:
    return resources.files("plotly").joinpath("package_data/plotly.min.js").read_bytes()


@cache
def _packed() -> bytes:
    # Once, and not for each of a room's phones.
    return gzip.compress(_script(), compresslevel=3)
