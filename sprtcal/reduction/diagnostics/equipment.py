"""Findings on what the run takes as given: references, resistors and the thermometer's entry."""

import math
import statistics
from collections.abc import Iterator, Sequence

from sprtcal.reduction.diagnostics.ordinary import differences
from sprtcal.reduction.diagnostics.tracing import SCALE_PER_MK, Trace
from sprtcal.reduction.finding import Band, Finding, Moves, Typed, beyond, combined, within
from sprtcal.reduction.measure.measurements import water_ohm_per_mk
from sprtcal.reduction.measure.references import ReferenceThermometer
from sprtcal.reduction.model import Reduction
from sprtcal.reduction.scale import MK_PER_K, WATER
from sprtcal.text import message
from sprtcal.text.numbers import decimals, significant

DRIFTED_MK = 5.0  # what JJG 350, Table 1, allows any thermometer at the TPW
_DISAGREEING_MK = 5.0  # what its clause 20 allows between two references
_VOUCHING_MK = 20.0  # an R(TPW) that was known before, and is this near, bears a resistor out
# Nominal values in ohms. Thermometers are in order of how common they are.
_THERMOMETERS = (25, 100, 2.5, 0.25, 10, 0.2, 0.3, 0.5, 0.6, 1, 3, 5, 50, 200, 500, 1000)
_RESISTORS = [m * 10.0**n for n in range(-3, 6) for m in (1, 1.5, 1.9, 2, 2.5, 3, 4, 5, 7.5)]
_ODD_R_TPW = 1.12  # times its nominal value, either way
_USUAL_INSULATION_MEGOHM = Band(0.01, 2e6)
_MADE_WITHIN = 0.05  # most thermometers are this near their nominal value
_LOW_OHM, _LOW_MA = 12, 1.5  # a thermometer below 12 Ω is usually read at more than 1.5 mA


def of_entry(reduction: Reduction, trace: Trace) -> Iterator[Finding]:
    """What may be left over from a copied file, or typed in the wrong unit."""
    entry = trace.series.entry
    if entry.verification == "initial" and any(
        p.serial == entry.serial for p in trace.run.previous
    ):
        yield Finding(
            kind="not-new",
            says=message("diagnostics.not_new"),
            size=1,
            unit="",
            warns=within(0),
            holds=lambda settings: within(1 if settings("allow_declared_initial", "") else 0),
            place=entry.at("verification"),
        )
    if (ohm := reduction.inspection.insulation_ohm) and not entry.insulation_bound:
        yield Finding(
            kind="unusual-insulation",
            says=message("diagnostics.insulation", megohm=f"{ohm / 1e6:g}"),
            size=ohm / 1e6,
            unit="MΩ",
            warns=_USUAL_INSULATION_MEGOHM,
            holds=lambda settings: Band(
                settings("min_insulation_megohm", ""), settings("max_insulation_megohm", "")
            ),
            place=entry.at("insulation_ohm"),
            judged_by=("insulation", None),
        )


def of_resistances(
    reduction: Reduction, trace: Trace, others: Sequence[Finding], *, as_sprt: bool
) -> Iterator[Finding]:
    """A wrong unit or resistor cancels in W, so only nominal values, or `others`, can show it."""
    nominal_ohm = {each: _nearest(each.cells[0][1], _RESISTORS) for each in trace.resistors}
    sentence = "diagnostics.unusual_resistor"
    if as_sprt and reduction.calibrations:
        calibration = reduction.calibrations[0]
        ohm, water = calibration.r_tpw_ohm, calibration.point(WATER)
        moves = trace.point(water, calibration) if water else {}
        usual_ohm = _nearest(ohm, _THERMOMETERS)
        resistor = next((typed for typed in moves if typed.what == "resistor"), None)
        meant_ohm = _meant(ohm, resistor) if resistor else None
        if resistor and meant_ohm:
            is_usual = math.isclose(ohm, usual_ohm, rel_tol=3 * _MADE_WITHIN)
            is_scaled = _is_scaled_down(ohm, nominal_ohm[resistor], calibration.tpw_current_ma)
            if is_usual and is_scaled:
                sentence = "diagnostics.scaled_resistor"
            if is_scaled or not is_usual:
                meant = resistor.cells[0][1] * meant_ohm / ohm
                nominal_ohm[resistor] = _nearest(meant, _RESISTORS)
        yield Finding(
            kind="unusual-r-tpw",
            says=message("diagnostics.unusual_r_tpw", ohm=f"{ohm:.6g}"),
            size=ohm,
            unit="Ω",
            usual=meant_ohm or usual_ohm,
            holds=lambda settings: Band(
                usual_ohm / (1 + settings("max_r_tpw_fraction", "")),
                usual_ohm * (1 + settings("max_r_tpw_fraction", "")),
            ),
            warns=Band(usual_ohm / _ODD_R_TPW, usual_ohm * _ODD_R_TPW),
            moves=combined([(ohm * SCALE_PER_MK, moves)]),
            place=next((typed.cells[0][0] for typed in moves if typed.cells), None),
            rough=1,
        )
        if resistor:
            yield Finding(
                kind="unusual-r-tpw",
                says=message("diagnostics.r_tpw_by_resistor", ohm=f"{ohm:.6g}"),
                size=ohm,
                unit="Ω",
                usual=meant_ohm or ohm,
                warns=Band(),
                moves={resistor: ohm * SCALE_PER_MK},
                judged_by=("r-tpw", None),
                only_if_lone=True,
            )
    for typed, nominal in nominal_ohm.items():
        if not any(_vouches(finding, typed) for finding in others):
            ohm = typed.cells[0][1]
            values = {"ohm": f"{ohm:.10g}", "nominal": f"{nominal:g}"}
            yield Finding(
                kind="unusual-resistor",
                says=message(sentence, **values),
                size=ohm / nominal - 1,
                unit="",
                holds=beyond("max_resistor_fraction"),
                moves={typed: typed.per_mk / nominal},
                rough=1,  # far enough off, it is near another nominal value
            )


def of_references(trace: Trace) -> Iterator[Finding]:
    """References against their certificates, one another, and a temperature that was typed."""
    read: set[str] = set()
    for sample, measurement, traced in zip(
        trace.series.samples, trace.measurements, trace.traced, strict=True
    ):
        beside = list(trace.beside(sample))
        sizes_mk, moves = [t90_k * MK_PER_K for t90_k, _ in beside], [each for _, each in beside]
        read.update(reading.serial for reading in measurement.references)
        if beside and measurement.temperature_source == "typed":
            yield _set_point(
                measurement.point, measurement.actual_t90_k, traced.temperature, beside
            )
        elif len(beside) > 1:
            spread = decimals(max(sizes_mk) - min(sizes_mk), 2)
            says = message("diagnostics.references", point=measurement.point, mk=spread)
            for size_mk, moved in differences(sizes_mk, moves):
                yield Finding(
                    kind="references-disagree",
                    says=says,
                    size=size_mk,
                    holds=beyond("max_reference_difference_mk"),
                    moves=moved,
                    judged_by=("references", None),
                )
    for reference, theirs in trace.references:
        if reference.series.entry.serial in read:
            yield from _at_water(reference, theirs)


def _set_point(
    point: str, typed_k: float, typed: Moves, beside: Sequence[tuple[float, Moves]]
) -> Finding:
    read_k = statistics.fmean(t90_k for t90_k, _ in beside)
    size_mk = (typed_k - read_k) * MK_PER_K
    values = {"point": point, "read": decimals(read_k, 4), "mk": significant(size_mk, 3)}
    return Finding(
        kind="typed-temperature",
        says=message("diagnostics.set_point", **values),
        size=size_mk,
        warns=within(_DISAGREEING_MK),
        holds=beyond("max_set_point_mk"),
        moves=combined([(1, typed), *((-1 / len(beside), moves) for _, moves in beside)]),
    )


def _at_water(reference: ReferenceThermometer, trace: Trace) -> Iterator[Finding]:
    entry, water = reference.series.entry, reference.water
    if not (water and water.places):
        return
    r_tpw_ohm, basis = entry.r_tpw_ohm or water.mean_ohm(water.places), entry.basis or "at-current"
    ohm_per_mk = water_ohm_per_mk(r_tpw_ohm, water.method)
    sizes_mk = [water.corrections[place].corrected_ohm / ohm_per_mk for place in water.places]
    moves = [trace.at_water(trace.error(place, basis), r_tpw_ohm) for place in water.places]
    if entry.r_tpw_ohm is not None:
        off_mk = [size_mk - entry.r_tpw_ohm / ohm_per_mk for size_mk in sizes_mk]
        worst = significant(max(off_mk, key=abs), 3)
        says = message("diagnostics.reference_drift", serial=entry.serial, mk=worst)
        for size_mk, moved in zip(off_mk, moves, strict=True):
            yield Finding(
                kind="reference-drift",
                says=says,
                size=size_mk,
                warns=within(DRIFTED_MK),
                holds=beyond("max_reference_drift_mk"),
                moves=combined([(1, moved), (-1, trace.at_water(trace.typed_r_tpw, r_tpw_ohm))]),
            )
    spread = decimals(max(sizes_mk) - min(sizes_mk), 2)
    says = message("diagnostics.reference_water", serial=entry.serial, mk=spread)
    holds = beyond("max_water_range_mk")
    for size_mk, moved in differences(sizes_mk, moves):
        yield Finding(kind="reference-drift", says=says, size=size_mk, holds=holds, moves=moved)


def _vouches(finding: Finding, resistor: Typed) -> bool:
    against_the_past = finding.kind in ("reference-drift", "large-shift")
    rests_on_it = finding.moves.get(resistor, 0.0) > 0.9
    at_water = all(typed.point in (WATER, "") for typed in finding.moves)
    return against_the_past and rests_on_it and at_water and abs(finding.size) <= _VOUCHING_MK


def _is_scaled_down(r_tpw_ohm: float, resistor_ohm: float, current_ma: float | None) -> bool:
    """Whether a low R(TPW) comes with a 25 Ω thermometer's current, and from a rare pairing."""
    is_high_temperature = _nearest(r_tpw_ohm, _THERMOMETERS) in (0.25, 2.5)
    is_common = is_high_temperature and math.log10(resistor_ohm).is_integer()
    return r_tpw_ohm < _LOW_OHM and (current_ma or 0) < _LOW_MA and not is_common


def _nearest(ohm: float, nominal_ohm: Sequence[float]) -> float:
    return min(nominal_ohm, key=lambda nominal: abs(math.log(abs(ohm) / nominal)))


def _meant(r_tpw_ohm: float, resistor: Typed) -> float | None:
    """Return the R(TPW) of the commonest thermometer that a nominal resistor would make of it."""
    ratio = r_tpw_ohm / resistor.cells[0][1]
    for thermometer_ohm in _THERMOMETERS:
        ohm = ratio * _nearest(thermometer_ohm / ratio, _RESISTORS)
        if math.isclose(ohm, thermometer_ohm, rel_tol=_MADE_WITHIN):
            return ohm
    return None
