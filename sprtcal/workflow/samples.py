"""The sample run that comes with an installation."""

from pathlib import Path

SAMPLE_RUN = Path(__file__).parent / "jjg350_pass.xlsx"  # the same as in `sample_runs/`


def sample_run() -> tuple[str, bytes]:
    """Return the name and the bytes of a simulated JJG 350 run that passes."""
    return SAMPLE_RUN.name, SAMPLE_RUN.read_bytes()
