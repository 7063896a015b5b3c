"""Simulated runs and labs for the checks' tests."""

from sprtcal.lab.model import Lab
from tests.simulate import Sprt, reduced, results_of

SPRT = Sprt()
INSPECTED = {"Appearance": "pass", "Insulation (MΩ)": 500}


def judged(run, lab=None):
    """Return the result of one of the validation's simulated runs, in a lab."""
    return results_of(run.file(), lab)[0]


def zinc(run=None, **more):
    """Return the result of a sound ITS-90 run in cells, from the TPW to zinc."""
    return reduced(SPRT.cells("Zn", "Sn"), run, **more)


def lab_with(*procedures, **limits):
    files = {f"procedures/own{n}.toml": text.encode() for n, text in enumerate(procedures, 1)}
    return Lab(procedures=files, limits=limits)


def figures(check):
    """Return a check's status, value, limits and unit, the value to nine decimals."""
    value = None if check.value is None else round(check.value, 9)
    return check.status, value, check.lower, check.upper, check.unit


def holding_up(result):
    return [check.id for check in result.checks if check.holds_up]
