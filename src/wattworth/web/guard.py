"""What keeps other web sites, and other computers' names for this one, away from the page."""

from collections.abc import Awaitable, Callable

from fastapi import Request, Response
from fastapi.responses import PlainTextResponse

from wattworth.errors import InputError

_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; "
    "frame-ancestors 'none'; base-uri 'none'; form-action 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}

Next = Callable[[Request], Awaitable[Response]]


def only_local(port: int) -> Callable[[Request, Next], Awaitable[Response]]:
    """Return middleware that refuses any Host or Origin but this computer's own, at `port`."""
    hosts = {f"{name}:{port}".removesuffix(":80") for name in ("127.0.0.1", "localhost")}
    origins = {None, *(f"http://{host}" for host in hosts)}

    async def guard(request: Request, call_next: Next) -> Response:
        if request.headers.get("host", "").lower() not in hosts or request.headers.get("origin") not in origins:
            return PlainTextResponse(f"Wattworth answers only its own page, http://127.0.0.1:{port}/.", 403)
        response = await call_next(request)
        response.headers.update(_HEADERS)
        return response

    return guard


async def body_of(request: Request, most: int) -> bytes:
    """Read a request's body, and stop as soon as it is too long."""
    content = bytearray()
    async for piece in request.stream():
        content += piece
        if len(content) > most:
            raise InputError(f"This is over the limit of {most:,} bytes. Send a smaller file, or a zip of it.")
    return bytes(content)
