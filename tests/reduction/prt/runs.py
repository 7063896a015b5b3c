"""Simulated runs of PRTs, as text. The curves here are written out, not taken from `cvd`."""

from sprtcal.lab.model import Lab
from sprtcal.workflow.reduction import reduce_data

IEC = (100.0, 3.9083e-3, -5.775e-7, -4.183e-12)
BUDGET = "Uncertainty\nPoint,Component,Value (mK),Shared\nall,Reference,3,yes\nall,Bath,4,no\n"


def ohm(t, curve=IEC):
    r0, a, b, c = curve
    return r0 * (1 + a * t + b * t**2 + c * (t - 100) * t**3 * (t < 0))


def typed(celsius, off_mk=(), *, run="", more="", of=ohm, serial="P1", date="2026-03-02"):
    """Return a run in which the thermometer reads `off_mk` high at the first points."""
    offs = [*off_mk, *[0] * len(celsius)]
    rows = "".join(f"{t},1,{of(t + mk / 1000)!r}\n" for t, mk in zip(celsius, offs, strict=False))
    return (
        f"Run\nProcedure,PRT\nSerial,{serial}\nDate,{date}\n{run}\n"
        f"Readings\nTemperature (°C),Current (mA),Resistance (Ω)\n{rows}{more}"
    )


def compared(rows, *, run="", more="", wide=True, references=("R1",)):
    """Return a run of rows that each have a label, and what the references and P1 read in °C."""
    listed = "".join(f"{serial},reference,{','.join(map(str, IEC))}\n" for serial in references)
    serials = (*references, "P1")
    if wide:
        lines = [("Point", *serials), *((label, *map(ohm, each)) for label, *each in rows)]
    else:
        lines = [("Point", "Thermometer", "Resistance")]
        lines += [(row[0], s, ohm(row[n])) for n, s in enumerate(serials, 1) for row in rows]
    table = "".join(",".join(map(str, line)) + "\n" for line in lines)
    return (
        f"Run\nProcedure,PRT\n{run}\nThermometers\nSerial,Role,R0,a,b,c\n{listed}P1\n"
        f"Readings\n{table}{more}"
    )


def results(text, lab=None):
    return reduce_data(text.encode(), "run.csv", lab or Lab()).results


def result(text, lab=None):
    (only,) = results(text, lab)
    return only


def warned(found):
    return {warning.id for warning in found.warnings}


def note(found, check_id):
    return " ".join(check.note for check in found.checks if check.id == check_id)
