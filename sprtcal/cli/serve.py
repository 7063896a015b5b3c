"""`sprtcal serve`."""

import contextlib
from pathlib import Path

import click

from sprtcal.cli import console
from sprtcal.cli.options import FILE_OR_FOLDER
from sprtcal.text import message


@click.command()
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    metavar="N",
    help="Default: 8350, or any free port if that one is taken.",
)
@click.option("--no-browser", is_flag=True, help="Only print the address.")
@click.option(
    "--lab",
    "lab_folder",
    type=FILE_OR_FOLDER,
    metavar="DIR",
    help="The lab folder, or where to make one. Default: the nearest, else the working folder.",
)
def serve(port: int | None, no_browser: bool, lab_folder: Path | None) -> None:
    """Open the workbench in a browser.

    It answers this computer only, and runs until Ctrl+C is pressed. If the lab's workbench is
    running already, that one is opened, unless --port or --no-browser is given.
    """
    import webbrowser

    from sprtcal.web.app import Server, address_of
    from sprtcal.workflow.labs import workplace
    from sprtcal.workflow.setup.running import announced

    folder = workplace(lab_folder)
    with (
        contextlib.closing(Server(folder, port)) as server,
        announced(folder, server.port) as first_port,
    ):
        is_second = first_port != server.port and port is None and not no_browser
        address = address_of(first_port) if is_second else server.address
        console.show(address)
        console.note(message("settings.running" if is_second else "web.serving", folder=folder))
        if not no_browser:
            webbrowser.open(address)
        if not is_second:
            server.run()
