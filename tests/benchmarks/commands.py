"""Running `sprtcal` in a fresh process, and measuring it. Peak memory is read as Linux gives it."""

import subprocess
import sys
import time
from typing import NamedTuple

_MEASURED = """
import atexit, pathlib, re, sys
from sprtcal.cli.main import main
status = pathlib.Path("/proc/self/status")
peak = lambda: re.search(r"VmHWM:\\s*(\\d+)", status.read_text())[1] if status.exists() else "nan"
atexit.register(lambda: print(peak()))
main()
"""


class Cost(NamedTuple):
    seconds: float
    peak_mb: float


def sprtcal(*arguments):
    """Run a command that must succeed, and return its wall time and peak resident memory."""
    start = time.perf_counter()
    output = python(_MEASURED, *arguments)
    return Cost(time.perf_counter() - start, float(output.split()[-1]) / 1024)


def python(code, *arguments):
    command = [sys.executable, "-c", code, *map(str, arguments)]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout
