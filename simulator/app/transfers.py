"""Files that one tab sends and takes. They go by HTTP, so that a long log never has to fit in memory."""

import asyncio
import io
import os
import re
import secrets
import tempfile
import threading
import zipfile
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import IO, Any

from tornado.web import HTTPError, RequestHandler, stream_request_body

import simulator as ts

# Matplotlib's settings belong to the whole process.
_ONE_REPORT_AT_A_TIME = threading.Lock()


class Transfers:
    """A tab's own folder and downloads, which only its secret token reaches."""

    def __init__(self, tabs: dict[str, "Transfers"]) -> None:
        self.token, self._tabs = secrets.token_hex(16), tabs
        self._scratch = tempfile.TemporaryDirectory(prefix="tubesim-", ignore_cleanup_errors=True)
        self.folder = Path(self._scratch.name)
        self._downloads: dict[str, Callable[[], bytes]] = {}
        tabs[self.token] = self

    def path_of(self, name: str) -> Path:
        """Return where an upload of this name is kept. No name leads out of the folder."""
        return self.folder / (re.sub(r'[\x00-\x1f/\\:*?"<>|]', "_", name)[-120:].strip(". ") or "file")

    @property
    def files(self) -> dict[str, Path]:
        return {path.name: path for path in self.folder.iterdir()}

    def without_folder(self, message: object) -> str:
        """Return a message with each upload named as the user knows it."""
        return str(message).replace(f"{self.folder}{os.sep}", "")

    def offer(self, name: str, make: Callable[[], bytes]) -> str:
        """Return the address of a file that is made when it is asked for."""
        self._downloads[name] = make
        return f"download/{self.token}/{name}"

    def download(self, name: str) -> Callable[[], bytes] | None:
        return self._downloads.get(name)

    def close(self) -> None:
        self._tabs.pop(self.token, None)
        self._scratch.cleanup()


def as_known(text: str) -> str:
    """Return text that starts with an upload's name, in a form that no command or spreadsheet takes for an order."""
    return f"./{text}" if text.startswith(tuple("-=+@")) else text


def packed(result: Any, only: str | None = None, uploads: Path | None = None) -> bytes:
    """Return a result's folder as a zip archive, or `only` one file of it. It names `uploads` without their folder."""
    with _ONE_REPORT_AT_A_TIME:
        archive = _archive(result, uploads)
    return zipfile.ZipFile(io.BytesIO(archive)).read(only) if only else archive


# The tables and the report are usually taken one after the other, and drawing takes seconds.
@lru_cache(maxsize=1)
def _archive(result: Any, uploads: Path | None) -> bytes:
    packet = io.BytesIO()
    with tempfile.TemporaryDirectory(prefix="tubesim-") as scratch:
        folder = ts.write_results(result, Path(scratch, "results")).parent
        with zipfile.ZipFile(packet, "w", zipfile.ZIP_DEFLATED) as archive:
            for path in sorted(folder.rglob("[!.]*.*")):
                if uploads and path.suffix in (".csv", ".html"):
                    first, *rest = path.read_bytes().decode().split(f"{uploads}{os.sep}")
                    path.write_bytes("".join([first, *map(as_known, rest)]).encode())
                archive.write(path, path.relative_to(folder))
    return packet.getvalue()


class _TabHandler(RequestHandler):
    def initialize(self, tabs: dict[str, Transfers]) -> None:
        self._tabs = tabs

    @property
    def tab(self) -> Transfers:
        if self.path_args[0] not in self._tabs:
            raise HTTPError(404)
        return self._tabs[self.path_args[0]]


class Download(_TabHandler):
    async def get(self, token: str, name: str) -> None:
        if not (make := self.tab.download(name)):
            raise HTTPError(404)
        content = await asyncio.to_thread(make)
        self.set_header("Content-Type", "application/octet-stream")
        self.set_header("Content-Disposition", f'attachment; filename="{name}"')
        self.set_header("Cache-Control", "no-store")
        self.write(content)


@stream_request_body
class Upload(_TabHandler):
    SUPPORTED_METHODS = ("PUT",)
    _file: IO[bytes] | None = None

    def prepare(self) -> None:
        path = self.tab.path_of(self.path_args[1])
        limit = ts.Draft.MAX_BYTES if path.suffix.lower() == ".toml" else ts.Draft.MAX_LOG_BYTES
        if int(self.request.headers.get("Content-Length", 0)) > limit:
            raise HTTPError(413)
        # This holds for a body that does not state its length, too.
        self.request.connection.set_max_body_size(limit)  # type: ignore[union-attr]
        self._file = path.open("wb")

    def data_received(self, chunk: bytes) -> None:
        if self._file:
            self._file.write(chunk)

    def put(self, token: str, name: str) -> None:
        assert self._file
        self._file.close()

    def on_connection_close(self) -> None:
        """Half a file must not pass for the whole."""
        if self._file and not self._file.closed:
            self._file.close()
            Path(self._file.name).unlink(missing_ok=True)
        super().on_connection_close()
