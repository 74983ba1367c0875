"""`maintopt serve`."""

from pathlib import Path
from typing import Annotated

import typer

from maintopt.cli.common import say


def command(
    case: Annotated[
        Path | None,
        typer.Argument(
            metavar="[CASE]", help="A case to begin with. It is only ever read.", show_default=False
        ),
    ] = None,
    port: Annotated[
        int, typer.Option(min=0, max=65535, metavar="N", help="The port; 0 takes any free one.")
    ] = 8765,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    """Open a page in your browser to edit a case and plan it. Nothing leaves this computer."""
    from maintopt.web.server import serve

    def announce(address: str) -> None:
        say(f"maintopt is at {address}\nKeep this window open while you use the page. Ctrl-C stops it.")

    serve(case, port, announce, browser=not no_browser)
    say("Stopped. Your edits are kept in the browser.")
