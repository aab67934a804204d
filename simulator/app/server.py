"""Serve the workbench on the loopback address, and to its own pages alone."""

import asyncio
import gc
import signal
import socket
import sys
import threading
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from bokeh.application.handlers import FunctionHandler
from bokeh.core.validation import silence
from bokeh.core.validation.warnings import EMPTY_LAYOUT
from bokeh.server.server import BaseServer
from bokeh.server.tornado import BokehTornado
from panel.io.application import Application
from tornado.httpserver import HTTPServer
from tornado.httputil import HTTPHeaders, HTTPMessageDelegate, HTTPServerRequest
from tornado.ioloop import IOLoop
from tornado.netutil import bind_sockets
from tornado.web import ErrorHandler, OutputTransform, StaticFileHandler

import simulator as ts
from simulator.app.answer import answer_for, needs_preview
from simulator.app.bench import Bench
from simulator.app.components import ASSETS
from simulator.app.page import build_page
from simulator.app.transfers import Download, Transfers, Upload

_LOOPBACK = "127.0.0.1"
_USUAL_PORT = 5006
# The browser itself then refuses to fetch from, or be framed by, any other place. Bokeh needs the inline scripts.
_POLICY = (
    "default-src 'self' blob: data:; script-src 'self' blob: 'unsafe-inline' 'unsafe-eval'; "
    "style-src 'self' 'unsafe-inline'; form-action 'none'; base-uri 'none'; frame-ancestors 'none'"
)


class _OwnPagesOnly(BokehTornado):
    """Every request passes here, the websocket's too. Another name for this address could be a DNS rebinding."""

    hosts: list[str]

    def find_handler(self, request: HTTPServerRequest, **options: Any) -> HTTPMessageDelegate:
        headers = request.headers
        own = f"http://{headers.get('Host')}"
        is_embedded = headers.get("Sec-Fetch-Dest", "document") != "document"
        is_foreign = headers.get("Sec-Fetch-Site") in ("cross-site", "same-site") and is_embedded
        names_a_session = any(name.startswith("bokeh-") for name in request.arguments)
        if headers.get("Host") not in self.hosts or headers.get("Origin", own) != own or is_foreign or names_a_session:
            return self.get_handler_delegate(request, ErrorHandler, {"status_code": 403})
        return super().find_handler(request, **options)


class _SafeHeaders(OutputTransform):
    def transform_first_chunk(
        self, status_code: int, headers: HTTPHeaders, chunk: bytes, finishing: bool
    ) -> tuple[int, HTTPHeaders, bytes]:
        headers["Content-Security-Policy"], headers["X-Content-Type-Options"] = _POLICY, "nosniff"
        if "html" in headers.get("Content-Type", ""):
            # The page names its session, which a duplicated tab would join if it took the page from the cache.
            headers["Cache-Control"] = "no-store"
        return status_code, headers, chunk


def serve(case: ts.Case, port: int | None, announce: Callable[[str], None]) -> None:
    """Run until interrupted. Each new tab starts from `case`. `announce` is given the address once it answers."""
    # The page shows each result's own warnings.
    warnings.simplefilter("ignore", ts.RigWarning)
    # The rows for plots are empty until there is something to draw.
    silence(EMPTY_LAYOUT)
    # While a solver runs, each of the page's reads and writes would wait 5 ms for its turn.
    sys.setswitchinterval(2e-4)
    with suppress(KeyboardInterrupt):
        sockets = _listen(port)
        _warm_up(case)
        asyncio.run(_serve(ts.Draft.from_case(case), sockets, announce))


def _warm_up(case: ts.Case) -> None:
    """Load the solvers now, so that the first change is as quick as the rest and no two threads import them at once."""
    for level in ("1d", "2d", "3d") if needs_preview(case) else ("1d",):
        answer = answer_for(ts.Draft.from_case("steel-4mm").changed({"model.level": level}), 1, is_preview=False)
        _ = answer.verdicts, answer.field.interp(x=1.0)
    # A collection that walks all the libraries' objects would stall a preview.
    gc.freeze()


def _listen(port: int | None) -> list[socket.socket]:
    try:
        return bind_sockets(_USUAL_PORT if port is None else port, _LOOPBACK)
    except OSError as error:
        if port is None:
            return _listen(0)
        raise ts.InputError(
            f"--port: {port} cannot be used ({error.strerror}). Give another, or leave it out"
        ) from None


async def _serve(first: ts.Draft, sockets: list[socket.socket], announce: Callable[[str], None]) -> None:
    port = sockets[0].getsockname()[1]
    # A browser leaves out HTTP's own port.
    hosts = [f"{name}:{port}".removesuffix(":80") for name in (_LOOPBACK, "localhost")]
    tabs: dict[str, Transfers] = {}
    benches: set[Bench] = set()
    routes: list[Any] = [
        (r"/assets/(.*)", StaticFileHandler, {"path": ASSETS}),
        (r"/upload/(\w+)/([^/]+)", Upload, {"tabs": tabs}),
        (r"/download/(\w+)/([^/]+)", Download, {"tabs": tabs}),
    ]
    application = _OwnPagesOnly(
        {"/": Application(FunctionHandler(partial(build_page, first, tabs, benches)))},
        extra_patterns=routes,
        extra_websocket_origins=hosts,
        include_cookies=[],
        websocket_max_message_size_bytes=8 * ts.Draft.MAX_BYTES,
        # A slow machine may take longer than Bokeh's 15 s to load the page.
        unused_session_lifetime_milliseconds=60_000,
        transforms=[_SafeHeaders],
    )
    application.hosts = hosts
    http = HTTPServer(application, max_body_size=ts.Draft.MAX_BYTES)
    http.add_sockets(sockets)
    BaseServer(IOLoop.current(), application, http).start()

    stopped, loop = asyncio.Event(), asyncio.get_running_loop()
    signal.signal(signal.SIGTERM, lambda *_: loop.call_soon_threadsafe(stopped.set))
    threading.Thread(target=announce, args=(f"http://{_LOOPBACK}:{port}",), daemon=True).start()
    try:
        await stopped.wait()
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        http.stop()
        # Python would wait for the workers of a search that was still wanted.
        for bench in benches:
            bench.close()
