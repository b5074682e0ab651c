"""The command that serves the local web page."""

import os
import threading
from contextlib import suppress
from pathlib import Path

import click

from pumpcheck.cli.console import show
from pumpcheck.support.errors import refuse


@click.command()
@click.argument("folder", default=".", type=click.Path(path_type=Path))
@click.option("--port", type=click.IntRange(0, 65535), default=8642, help="0 takes a free one.")
@click.option("--no-browser", is_flag=True, help="Only print the address.")
def serve(folder: Path, port: int, no_browser: bool) -> None:
    """Work on a folder's cases in your browser, with a live verdict."""
    import webbrowser

    from pumpcheck.web import server

    def announce(address: str) -> None:
        show([[(address, "bold")], [(f"Serving {Path.cwd()}. Ctrl+C stops it.", "")]])
        if not no_browser:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    if not folder.is_dir():
        raise refuse("there is no such folder. Make it first, or name another.", folder)
    # From within it, messages and reports name files as the page does.
    os.chdir(folder)
    with suppress(KeyboardInterrupt):
        server.serve(Path(), port, announce)
    if server.is_busy():
        # A thread cannot be interrupted, and Python would wait for its check to end.
        os._exit(0)
