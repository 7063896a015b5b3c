"""Callendar–Van Dusen, its fit and the classes of IEC 60751, against published figures.

Each file in `published/prt/` names its source, and gives its own tolerances.
"""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np

from sprtcal import cvd
from sprtcal._least_squares import pseudo_inverse
from sprtcal.its90.internal import CELSIUS_K
from sprtcal.reduction.calibrate.curve import fitted_curve
from sprtcal.reduction.prt.tolerances import class_tolerance, limit_mk
from sprtcal.reduction.scale import MK_PER_K
from sprtcal.text import message
from sprtcal.validation.case import PUBLISHED, Case, Finding, unless_raised
from sprtcal.validation.topics.simulated_run import result_of

_Published = dict[str, Any]


def cases() -> Iterator[Finding]:
    """Yield the cases of each published file."""
    groups = {
        "iec60751_table": _table,
        "msl_cvd_convert": _conversions,
        "iec60751_class_limits": _class_limits,
        "ptb_dcc_pt100_fit": _fit,
        "gum_h3_line_fit": _covariance,
    }
    for name, group in groups.items():
        yield from unless_raised(f"{name}.json", "", _of_file(name, group))


def _of_file(name: str, group: Any) -> Iterator[Case]:
    yield from group(json.loads((PUBLISHED / "prt" / f"{name}.json").read_text(encoding="utf-8")))


def _case(name: str, published: _Published, rows: list[_Published], **values: Any) -> Case:
    labels = [f"{row.get('class', '')} {row['t90_c']:g} °C".strip() for row in rows]
    return Case(
        name=message(f"prt_cases.{name}"), source=published["source"], labels=labels, **values
    )


def _columns(rows: list[_Published]) -> tuple[Any, Any]:
    celsius, ohm = np.array([(row["t90_c"], row["resistance_ohm"]) for row in rows]).T
    return celsius + CELSIUS_K, ohm


def _table(published: _Published) -> Iterator[Case]:
    rows, nominal, greek = published["points"], cvd.IEC_60751, published["alpha_delta_beta"]
    t90_k, ohm = _columns(rows)
    yield _case(
        "table",
        published,
        rows,
        expected=ohm,
        obtained=nominal.resistance(t90_k),
        tolerance=published["tolerance_ohm"],
        unit="Ω",
    )
    refitted_k = cvd.fit(t90_k, ohm).temperature(nominal.resistance(t90_k), extrapolate=True)
    yield _case(
        "refit",
        published,
        rows,
        expected=t90_k,
        obtained=refitted_k,
        tolerance=published["tolerance_mk"] / MK_PER_K,
        unit="K",
    )
    yield Case(
        name=message("prt_cases.greek"),
        source=published["source"],
        labels=["α", "δ", "β"],
        expected=[greek["alpha"], greek["delta"], greek["beta"]],
        obtained=[nominal.alpha, nominal.delta, nominal.beta],
        tolerance=greek["tolerance"],
    )


def _conversions(published: _Published) -> Iterator[Case]:
    rows, curve = published["checks"], cvd.Curve(**published["coefficients"])
    (t90_k, ohm), tolerance_k = _columns(rows), published["tolerance_mk"] / MK_PER_K
    yield _case(
        "to_temperature",
        published,
        rows,
        expected=t90_k,
        obtained=curve.temperature(ohm),
        tolerance=tolerance_k,
        unit="K",
    )
    yield _case(
        "to_resistance",
        published,
        rows,
        expected=ohm,
        obtained=curve.resistance(t90_k),
        tolerance=tolerance_k * curve.slope(t90_k),
        unit="Ω",
    )


def _class_limits(published: _Published) -> Iterator[Case]:
    rows = published["checks"]
    t90_k = np.array([row["t90_c"] + CELSIUS_K for row in rows])
    classes = (class_tolerance(row["class"], "wire-wound") for row in rows)
    limits_k = np.array(list(map(limit_mk, classes, t90_k)), dtype=float) / MK_PER_K
    for end, sign in (("low", -1), ("high", 1)):
        yield _case(
            f"{end}_limits",
            published,
            rows,
            expected=[row[f"{end}_ohm"] for row in rows],
            obtained=cvd.IEC_60751.resistance(t90_k + sign * limits_k),
            tolerance=published["tolerance_ohm"],
            unit="Ω",
        )


def _fit(published: _Published) -> Iterator[Case]:
    """The specimen certificate's readings, as a run file."""
    rows = published["points"]
    lines = [f"{row['t90_c']},{row['resistance_ohm']}" for row in rows]
    run = "\n".join(["Procedure: PRT", "Temperature (°C),Resistance (Ω)", *lines, ""])
    curve, (t90_k, _) = result_of(run.encode(), "ptb_pt100.csv").curve, _columns(rows)
    assert curve
    certified_ohm = cvd.Curve(**published["coefficients"]).resistance(t90_k)
    yield _case(
        "fit",
        published,
        rows,
        expected=t90_k,
        obtained=fitted_curve(curve).temperature(certified_ohm),
        tolerance=published["tolerance_mk"] / MK_PER_K,
        unit="K",
    )
    refit = published["refits"]["all_unweighted"]
    yield _case(
        "residuals",
        published,
        rows,
        expected=refit["residuals_mk"],
        obtained=[each.residual_mk for each in curve.residuals],
        tolerance=0.001,
        unit="mK",
    )


def _covariance(published: _Published) -> Iterator[Case]:
    """A straight line, by the solver that fits the curves and carries errors into them."""
    x, y = np.array([(p["reading_c"] - 20, p["correction_c"]) for p in published["points"]]).T
    design, at_30 = np.column_stack([np.ones_like(x), x]), np.array([1, 10])
    gains = pseudo_inverse(design)
    line = gains @ y
    squares = float(((y - design @ line) ** 2).sum())
    covariance = squares / (y.size - 2) * gains @ gains.T
    u = np.sqrt(np.diag(covariance))
    found = {
        "intercept": line[0],
        "u_intercept": u[0],
        "slope": line[1],
        "u_slope": u[1],
        "correlation": covariance[0, 1] / u.prod(),
        "correction_at_30": at_30 @ line,
        "u_correction_at_30": np.sqrt(at_30 @ covariance @ at_30),
        "sum_of_squares": squares,
    }
    yield Case(
        name=message("prt_cases.covariance"),
        source=published["source"],
        labels=list(found),
        expected=[published["published"][name] for name in found],
        obtained=list(found.values()),
        tolerance=[published["tolerance"][name] for name in found],
    )
