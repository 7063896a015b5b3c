"""The working of a PRT: its least-squares fit by LINEST, and its errors against IEC 60751."""

from collections.abc import Sequence

import numpy as np

from sprtcal.acceptance.model import Result
from sprtcal.cvd import IEC_60751
from sprtcal.documents.reports.workbook.formula_sheet import (
    FormulaSheet,
    Labels,
    SheetLine,
    block,
    difference_mk,
)
from sprtcal.documents.reports.workbook.measurement_sheets import MeasurementLines
from sprtcal.documents.reports.workbook.scale_sheet import ScaleSheet, term_value
from sprtcal.its90 import Deviation
from sprtcal.its90.internal import CELSIUS_K, SUBRANGES, aluminium_ratio, delta_w, reference_for
from sprtcal.reduction.calibrate.curve import fitted_curve, fitted_subranges
from sprtcal.reduction.model import FittedCurve, Prt, PrtPoint
from sprtcal.reduction.prt.fitting import sides_of
from sprtcal.reduction.scale import wr_slope
from sprtcal.sheets.spreadsheet import Formula, InputNumber
from sprtcal.text import Language

_LABELS = "number serial measurement point"
_TERMS = [f"term_{place}" for place in range(1, 8)]
_CVD_TERMS = ("1", "{t}", "{t}^2", "IF({t}<0,({t}-100)*{t}^3,0)")


class PrtSheets:
    """The points with their errors, and the fit. A workbook with no PRT has neither sheet."""

    def __init__(self, scale: ScaleSheet, language: Language) -> None:
        self._scale = scale
        self._errors = FormulaSheet(
            "prt_errors",
            f"{_LABELS} t90_c resistance_ohm nominal_ohm error_mk read_t90_c nominal_there_ohm "
            "difference_mk",
            language,
        )
        self._fits = FormulaSheet(
            "prt_fits",
            f"{_LABELS} subrange r_tpw_ohm w observed {' '.join(_TERMS)} name coefficient fitted "
            "sprtcal_fitted difference_mk",
            language,
        )

    @property
    def grids(self) -> list[FormulaSheet]:
        """The sheets that have something in them."""
        return [grid for grid in (self._errors, self._fits) if grid.lines]

    def add(self, labels: Labels, result: Result, measured: Sequence[MeasurementLines]) -> None:
        """Add the working of one result, if it is a PRT's."""
        if (prt := result.prt) is None:
            return
        lines = [self._add_point(labels, prt, p, measured[p.measurement]) for p in prt.points]
        if result.curve and result.curve.form == "CVD":
            self._add_cvd(result.curve, prt.points, lines)
        elif result.curve:
            sides = sides_of(np.array([point.t90_k for point in prt.points]))
            for fit, _ in fitted_subranges(result.curve):
                used = [(prt.points[n], lines[n]) for n in np.flatnonzero(sides[fit.subrange])]
                self._add_side(result.curve.coefficients["r_tpw_ohm"], fit.deviation(), used)

    def _add_point(
        self, labels: Labels, prt: Prt, point: PrtPoint, measured: MeasurementLines
    ) -> SheetLine:
        on_basis = "zero_power_ohm" if prt.basis == "zero-power" else "reading_ohm"
        line = self._errors.add(
            **labels,
            measurement=point.measurement + 1,
            point=point.point,
            t90_c=Formula(f"{measured.temperature['actual_t90_k']}-{CELSIUS_K}"),
            resistance_ohm=Formula(measured.heating[on_basis]),
            nominal_ohm=InputNumber(prt.nominal_ohm),
        )
        if point.error_mk is not None:
            factors = (1, IEC_60751.a, IEC_60751.b, IEC_60751.c)
            terms = (
                f"({c:.6G})*{t.format(t='[read_t90_c]')}"
                for c, t in zip(factors, _CVD_TERMS, strict=True)
            )
            line.cells.update(
                error_mk=point.error_mk,
                read_t90_c=Formula("[t90_c]+[error_mk]/1000"),
                nominal_there_ohm=Formula(f"[nominal_ohm]*({'+'.join(terms)})"),
                difference_mk=Formula(
                    f"([resistance_ohm]-[nominal_there_ohm])/{point.ohm_per_k:.6G}*1000"
                ),
            )
        return line

    def _add_cvd(
        self, curve: FittedCurve, points: Sequence[PrtPoint], sources: Sequence[SheetLine]
    ) -> None:
        names = ("R0", "R0·A", "R0·B", "R0·C")[: 4 if curve.coefficients["c"] else 3]
        fitted_ohm = fitted_curve(curve).resistance(np.array([p.t90_k for p in points])).tolist()
        lines = []
        for source, ohm in zip(sources, fitted_ohm, strict=True):
            terms = [term.format(t=source["t90_c"]) for term in _CVD_TERMS[: len(names)]]
            lines.append(self._line(source, source["resistance_ohm"], terms, ohm))
        self._solve(lines, names, [point.ohm_per_k for point in points])

    def _add_side(
        self, r_tpw_ohm: float, deviation: Deviation, used: Sequence[tuple[PrtPoint, SheetLine]]
    ) -> None:
        subrange = SUBRANGES[deviation.subrange]
        w_aluminium = repr(aluminium_ratio(deviation)) if "d" in subrange.names else ""
        changeover_k = reference_for(subrange).changeover_k
        lines = []
        for point, source in used:
            wr = self._scale.ratio(f"({source['t90_c']}+{CELSIUS_K})", changeover_k)
            terms = [term_value(term, "[w]", w_aluminium) for term in subrange.terms]
            own = float(delta_w(deviation, point.resistance_ohm / r_tpw_ohm))
            lines.append(line := self._line(source, f"[w]-{wr}", terms, own))
            line.cells.update(
                subrange=subrange.number,
                r_tpw_ohm=InputNumber(r_tpw_ohm),
                w=Formula(f"{source['resistance_ohm']}/[r_tpw_ohm]"),
            )
        self._solve(lines, subrange.readout_names, [wr_slope(point.t90_k) for point, _ in used])

    def _line(
        self, source: SheetLine, observed: str, terms: Sequence[str], own: float
    ) -> SheetLine:
        return self._fits.add(
            **{name: source.cells[name] for name in _LABELS.split()},
            **{name: Formula(term) for name, term in zip(_TERMS, terms, strict=False)},
            observed=Formula(observed),
            sprtcal_fitted=own,
        )

    def _solve(
        self, lines: Sequence[SheetLine], names: Sequence[str], per_kelvin: Sequence[float]
    ) -> None:
        """LINEST gives its coefficients from the last column to the first."""
        count = len(names)
        solution = (
            f"LINEST({block(lines, 'observed')},{block(lines, _TERMS[0], _TERMS[count - 1])},FALSE)"
        )
        for place, (line, name) in enumerate(zip(lines, names, strict=False)):
            line.cells.update(
                name=name, coefficient=Formula(f"INDEX({solution},1,{count - place})")
            )
        total = "+".join(
            f"{lines[place]['coefficient']}*[{_TERMS[place]}]" for place in range(count)
        )
        for line, slope in zip(lines, per_kelvin, strict=True):
            line.cells.update(
                fitted=Formula(total),
                difference_mk=difference_mk("fitted", "sprtcal_fitted", slope),
            )
