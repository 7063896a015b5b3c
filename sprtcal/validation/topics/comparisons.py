"""En and the difference between two cells, through the file readers, against hand arithmetic."""

from collections.abc import Iterator
from math import nan

from sprtcal.lab.model import Lab
from sprtcal.text import message
from sprtcal.validation.case import Case, Finding, named
from sprtcal.workflow.assurance.comparing import compare, compare_cells
from sprtcal.workflow.assurance.sides import side_in

# dWr/dT is 3.98853e-3 /K at the TPW, 3.71272e-3 /K at Sn and 3.49537e-3 /K at Zn. So A − B is
# 2e-5/(25.5 × 3.98853e-6) = 0.1966 mK, 1e-6/3.71272e-6 = 0.2693 mK and −7e-6/3.49537e-6 =
# −2.0026 mK. At k = 2, U(A − B) is √(0.3² + 0.4²), √(0.5² + 1.2²) and √(0.6² + 0.8²).
_OWN = b"""Point,Value,Uncertainty (mK),k
TPW,25.50002,0.3,2
Sn,1.892701,0.5,2
Zn,2.568693,0.6,2"""
_PILOT = b"""Point,Value,Uncertainty (mK),k
TPW,25.5,0.4,2
Sn,1.8927,1.2,2
Zn,2.5687,0.4,1"""

# One mK at Zn is 25.5 × 3.49537e-6 = 89.132 µΩ. The second cell reads 100 µΩ (1.1219 mK) lower,
# and is 0.1 m shallower, which explains 0.27 mK. The resistor and the water cell cancel, which
# leaves U = 2·√(0.3² + 0.4²).
_RUN = b"""Standards
Name,Kind,Point
A,cell,Zn
B,cell,Zn

Uncertainty
Point,Component,Value,Applies to,Shared
Zn,Impurity,0.3 mK,A,
Zn,Impurity,0.4 mK,B,
TPW,Water cell,0.2 mK,,
all,Resistor,5 ppm,,yes

Readings
Point,Cell,Depth (m),Current (mA),Resistance (ohm)
Zn,A,0.2,1,65.5020
Zn,B,0.1,1,65.5019
TPW,,0,1,25.5"""


def cases() -> Iterator[Finding]:
    """Yield the figures of both comparisons."""
    lab = Lab()
    points = compare(side_in(_OWN, "own.csv", lab), side_in(_PILOT, "pilot.csv", lab)).points
    (cells,) = compare_cells(_RUN, "cells.csv", lab).cells
    difference, expanded = message("compare.case_difference"), message("compare.case_u")
    figures = (
        ("en", difference, (0.1966, 0.2693, -2.0026), [p.difference_mk for p in points]),
        ("en", expanded, (0.5, 1.3, 1.0), [p.expanded_uncertainty_mk or nan for p in points]),
        ("en", "En", (0.3933, 0.2072, -2.0026), [p.en or nan for p in points]),
        ("cells", difference, (-0.8519,), [cells.difference_mk]),
        ("cells", expanded, (1.0,), [cells.expanded_uncertainty_mk or nan]),
    )
    for title, name, expected, obtained in figures:
        yield Case(
            name=named(message(f"compare.case_{title}"), name),
            source="ITS-90",
            expected=expected,
            obtained=obtained,
            tolerance=0.0001,
            unit="" if name == "En" else "mK",
            labels=("TPW", "Sn", "Zn") if title == "en" else (),
        )
