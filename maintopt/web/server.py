"""Takes a port on this computer, and serves the page there until it is stopped."""

from __future__ import annotations

import errno
import os
import signal
import socket
import sys
import threading
import webbrowser
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from maintopt.errors import InputError, Place
from maintopt.report.saving import stop_signals

if TYPE_CHECKING:
    import uvicorn

HOST = "127.0.0.1"
_CTRL_CLOSE_EVENT = 2  # Ctrl-C and Ctrl-Break are below it; logging off and shutting down, above


def serve(case: Path | None, port: int, announce: Callable[[str], None], *, browser: bool) -> None:
    with listening(port) as listener, web_server(case) as server:

        def end(*_: object) -> None:
            server.should_exit = True  # nothing is raised, so a second signal cannot cut the tidying short

        for ending in stop_signals():
            signal.signal(ending, end)
        address = f"http://{HOST}:{listener.getsockname()[1]}/"
        announce(address)
        if browser:  # some browsers do not return until they are closed
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        server.run([listener])


def listening(port: int) -> socket.socket:
    try:
        return socket.create_server((HOST, port))
    except OSError as error:
        remedy = "Give another port, or --port 0 for any free one."
        if error.errno == errno.EADDRINUSE:
            message = (
                f"Port {port} is in use. If maintopt is already running, its page is at "
                f"http://{HOST}:{port}/. If not: {remedy[0].lower()}{remedy[1:]}"
            )
        else:
            message = f"Port {port} cannot be used ({os.strerror(error.errno or 0)}). {remedy}"
        raise InputError(message, Place(key="--port")) from None


@contextmanager
def web_server(case: Path | None) -> Iterator[uvicorn.Server]:
    import uvicorn

    from maintopt.web.app import create_app
    from maintopt.web.folders import Folders
    from maintopt.web.jobs import Jobs

    jobs = Jobs()

    class Server(uvicorn.Server):
        async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
            jobs.abandon_all()  # or their open answers would hold up the end
            await super().shutdown(sockets)

    with Folders() as folders, _on_console_close(folders.__exit__):
        app = create_app(folders, jobs, case)
        options = uvicorn.Config(
            app, log_config=None, access_log=False, ws="none", lifespan="off", timeout_graceful_shutdown=3
        )
        try:
            yield Server(options)
        finally:
            jobs.join(seconds=3)


@contextmanager
def _on_console_close(tidy: Callable[[], None]) -> Iterator[None]:
    """Windows ends a program as soon as the handlers of its closing window return, so tidy up in one."""
    if sys.platform != "win32":
        yield
    else:
        import ctypes

        def handle(event: int) -> bool:
            if event >= _CTRL_CLOSE_EVENT:
                tidy()
            return False  # pass it on

        handler = ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_uint)(handle)
        ctypes.windll.kernel32.SetConsoleCtrlHandler(handler, True)
        try:
            yield
        finally:
            ctypes.windll.kernel32.SetConsoleCtrlHandler(handler, False)
