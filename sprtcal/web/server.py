"""The workbench under waitress. It has no accounts, so it listens on loopback and nowhere else."""

import logging
import socket
from pathlib import Path

from waitress import create_server

from sprtcal.errors import SprtcalError
from sprtcal.text import message
from sprtcal.web.app import create_app

HOST = "127.0.0.1"
USUAL_PORT = 8350

_THREADS = 6  # as many as the connections that a browser opens to one host


class Server:
    """A workbench that listens from the moment it is made, and answers while `run` runs."""

    def __init__(self, folder: Path, port: int | None = None) -> None:
        listener = _listener(port)
        self.address = f"http://{HOST}:{listener.getsockname()[1]}/"
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a short wait is no news
        self._server = create_server(
            create_app(folder), sockets=[listener], threads=_THREADS, ident="sprtcal"
        )

    def run(self) -> None:
        """Answer until Ctrl+C, which lets the requests in hand finish."""
        self._server.run()

    def close(self) -> None:
        """Give the port back."""
        self._server.close()


def _listener(port: int | None) -> socket.socket:
    """Bind it here, since waitress would let Windows share a port that is in use."""
    try:
        return socket.create_server((HOST, USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return _listener(0)
        raise SprtcalError(message("web.port_taken", port=port)) from error
