"""A Lake Shore `.340` curve: breakpoints between which an instrument interpolates linearly."""

import re
from dataclasses import dataclass
from math import ceil, floor

import numpy as np

from sprtcal.its90.internal import Floats
from sprtcal.reduction.calibrate.curve import CertifiedCurve
from sprtcal.reduction.scale import MK_PER_K
from sprtcal.text.numbers import significant

BREAKPOINTS = 200  # the most that an instrument holds
FIGURES = 6  # of each value
DECIMALS = 5  # all that an instrument keeps, if its "6 digits" are those of 0.10191
MODEL_LETTERS, SERIAL_LETTERS = 15, 10

_CURVATURE_SAMPLES = 4000
# At an inflection W″ is zero, yet a long chord still errs. So the density of breakpoints has a
# floor, as a fraction of its mean; which one does best depends on the subranges.
_LEAST_DENSITIES = (0.15, 0.3, 0.5)
_CANDIDATES = 41  # for each breakpoint
_LEEWAY = 0.15  # how far a candidate may lie from the ideal place, in steps between breakpoints
_WORTH_MOVING = 0.8  # the ends leave those of the calibration only to cut the error to this share
_NOT_IN_A_HEADER = re.compile(r"[^ -~]|[,;:\"]")  # the marks would split an instrument's command


@dataclass(frozen=True, slots=True)
class Breakpoints:
    """The values as the file holds them, and the worst error of interpolating between them."""

    resistance_ohm: tuple[float, ...]
    t90_k: tuple[float, ...]
    worst_error_mk: float
    worst_at_k: float
    five_decimals_error_mk: float  # the worst, in an instrument that rounds them to `DECIMALS`


def place_breakpoints(curve: CertifiedCurve) -> Breakpoints:
    """Return the breakpoints whose interpolation error, rounding included, is least.

    They are spaced by curvature, which makes every chord err alike. Each then moves to one of the
    nearby resistances that six figures and five decimals both hold exactly, where rounding the
    temperature does least harm. Only the two ends, which are the calibration's, may need more
    decimals; where that costs much, they move too.
    """
    spacings = [_spaced_by_curvature(curve, least) for least in _LEAST_DENSITIES]
    tried = [(_placed_near(curve, ideal_k, move_ends=False), ideal_k) for ideal_k in spacings]
    best, ideal_k = min(tried, key=lambda pair: _worse_error_mk(pair[0]))
    if all(ohm == round(ohm, DECIMALS) for ohm in best.resistance_ohm):
        return best
    moved = _placed_near(curve, ideal_k, move_ends=True)
    return moved if _worse_error_mk(moved) < _WORTH_MOVING * _worse_error_mk(best) else best


def curve_file(breakpoints: Breakpoints, model: str, serial: str) -> bytes:
    """Return the file: ASCII with CRLF line ends, in data format 3, ohms against kelvin."""
    pairs = zip(breakpoints.resistance_ohm, breakpoints.t90_k, strict=True)
    lines = [
        f"Sensor Model:   {header_text(model, MODEL_LETTERS) or 'SPRT'}",
        f"Serial Number:  {header_text(serial, SERIAL_LETTERS) or '-'}",
        "Data Format:    3      (Ohms/Kelvin)",
        f"SetPoint Limit: {significant(breakpoints.t90_k[-1], FIGURES)}      (Kelvin)",
        "Temperature coefficient:  2 (Positive)",
        f"Number of Breakpoints:   {len(breakpoints.t90_k)}",
        "",
        "No.   Units      Temperature (K)",
        "",
        *(
            f"{number:3d}  {significant(ohm, FIGURES):<13} {significant(t90_k, FIGURES)}"
            for number, (ohm, t90_k) in enumerate(pairs, start=1)
        ),
    ]
    return "".join(f"{line}\r\n" for line in lines).encode("ascii")


def header_text(text: str, letters: int) -> str:
    """Return as much of `text` as the header can hold, with `_` for a character that it cannot."""
    return _NOT_IN_A_HEADER.sub("_", text.strip())[:letters]


def _worse_error_mk(breakpoints: Breakpoints) -> float:
    return max(breakpoints.worst_error_mk, breakpoints.five_decimals_error_mk)


def _placed_near(curve: CertifiedCurve, ideal_k: Floats, *, move_ends: bool) -> Breakpoints:
    reach_k = _LEEWAY * np.minimum(np.diff(ideal_k)[:-1], np.diff(ideal_k)[1:])
    places_k = ideal_k[:, None] + np.outer(np.pad(reach_k, 1), np.linspace(-1, 1, _CANDIDATES))
    exact_ohm = curve.resistance(places_k)
    kept_ohm = _rounded(exact_ohm.round(DECIMALS))
    ohm, ends = kept_ohm.copy(), [0, -1]
    ohm[ends] = _rounded(exact_ohm[ends])
    if move_ends:
        low, high = np.multiply(curve.limits_ohm, 10**DECIMALS)
        ohm[ends] = _rounded(
            kept_ohm[ends].clip(*np.divide([ceil(low), floor(high)], 10**DECIMALS))
        )
    kelvin = _rounded(curve.temperature(ohm))
    if not move_ends:
        kelvin[ends] = _rounded(places_k[ends])  # the curve ends where the calibration does
    chosen = np.arange(BREAKPOINTS), _best_path(curve, _as_kept(curve, ohm), kelvin)
    return _with_error(curve, ohm[chosen], kelvin[chosen])


def _as_kept(curve: CertifiedCurve, ohm: Floats) -> Floats:
    kept: Floats = ohm.round(DECIMALS).clip(*curve.limits_ohm)
    return kept


def _spaced_by_curvature(curve: CertifiedCurve, least_density: float) -> Floats:
    """A chord across h kelvin errs by h²·|W″/W′|/8, so space the points evenly in ∫√|W″/W′| dT."""
    t90_k = np.geomspace(curve.low_k, curve.high_k, _CURVATURE_SAMPLES)
    slope = curve.slope(t90_k)
    density = np.sqrt(np.abs(np.diff(np.log(slope))) / np.diff(t90_k))
    least = np.average(density, weights=np.diff(t90_k)) * least_density
    progress = np.append(0, np.cumsum(np.maximum(density, least) * np.diff(t90_k)))
    spaced_k: Floats = np.interp(np.linspace(0, progress[-1], BREAKPOINTS), progress, t90_k)
    return spaced_k


def _best_path(curve: CertifiedCurve, ohm: Floats, kelvin: Floats) -> list[int]:
    """Choose a candidate from each row by dynamic programming.

    The cost is the sum of a high power of the chords' errors. Their maximum would leave the other
    chords unimproved where one, such as the last, cannot be helped.
    """
    cost, came_from = np.zeros(_CANDIDATES), []
    along = np.linspace(0, 1, 5)[:, None, None]
    for row in range(BREAKPOINTS - 1):
        chord_ohm, chord_k = (
            (1 - along) * values[row][:, None] + along * values[row + 1] for values in (ohm, kelvin)
        )
        error_mk = MK_PER_K * np.abs(chord_k - curve.temperature(chord_ohm)).max(axis=0)
        total = cost[:, None] + error_mk**6
        came_from.append(total.argmin(axis=0))
        cost = total.min(axis=0)
    path = [int(cost.argmin())]
    for previous in reversed(came_from):
        path.append(int(previous[path[-1]]))
    return path[::-1]


def _with_error(curve: CertifiedCurve, ohm: Floats, kelvin: Floats) -> Breakpoints:
    probes_ohm = np.linspace(ohm[:-1], ohm[1:], 201).ravel()
    true_k = curve.temperature(probes_ohm)
    error_k = np.abs(np.interp(probes_ohm, ohm, kelvin) - true_k)
    worst = error_k.argmax()
    kept_error_k = np.abs(np.interp(probes_ohm, ohm.round(DECIMALS), kelvin) - true_k).max()
    ends_error_k = np.abs(curve.temperature(_as_kept(curve, ohm)) - kelvin).max()
    return Breakpoints(
        tuple(ohm.tolist()),
        tuple(kelvin.tolist()),
        MK_PER_K * float(error_k[worst]),
        float(true_k[worst]),
        MK_PER_K * float(max(kept_error_k, ends_error_k)),
    )


def _rounded(values: Floats) -> Floats:
    rounded = [float(significant(value, FIGURES)) for value in values.flat]
    return np.reshape(rounded, values.shape)
