"""`python -m sprtcal` is the same as `sprtcal`."""

from sprtcal.cli.main import main

main(prog_name="sprtcal")
