"""The calibration behind a table or a conversion, and how each of them states it."""

import math
from collections import Counter
from dataclasses import dataclass
from typing import Any

from sprtcal.acceptance.model import Result
from sprtcal.documents.tables.readouts import ReadoutEntry, readout_entry
from sprtcal.errors import Caution
from sprtcal.reduction.calibrate.curve import CertifiedCurve, Curve
from sprtcal.reduction.model import Calibration
from sprtcal.sheets.spreadsheet import OutputSheet
from sprtcal.storage.codec import to_data
from sprtcal.text import Language, Message, message, say
from sprtcal.text.numbers import significant


@dataclass(frozen=True, slots=True, kw_only=True)
class Source:
    """One thermometer's certified fits on one basis."""

    result: Result
    calibration: Calibration
    curve: CertifiedCurve  # with the user's own R(TPW), where one was given
    number: str = ""  # of the document that it came from
    warnings: tuple[Caution, ...] = ()

    @property
    def current_ma(self) -> float | None:
        """The measuring current: 0 at zero power, otherwise that of the TPW or of most points."""
        if self.calibration.basis == "zero-power":
            return 0.0
        commonest = Counter(point.current_ma for point in self.calibration.points).most_common(1)
        return self.calibration.tpw_current_ma or (commonest[0][0] if commonest else None)

    @property
    def is_issued(self) -> bool:
        """Whether sprtcal issued its document. An imported certificate has a number too."""
        return bool(self.number) and all(warning.id != "imported" for warning in self.warnings)

    def statement(self) -> list[Message]:
        """Return the sentences that say which calibration this is and how to use it."""
        named = "source.numbered" if self.number else "source.thermometer"
        return [
            message(named, serial=self.result.serial or "–", number=self.number),
            self._basis(),
            self._base(),
            self._subranges(),
            self._uncertainty(),
        ]

    def data(self) -> dict[str, Any]:
        """Return the same facts as JSON data."""
        return {
            "serial": self.result.serial,
            "number": self.number or None,
            "verdict": self.result.verdict if self.result.procedure or self.is_issued else None,
            "basis": self.calibration.basis,
            "current_ma": self.current_ma,
            "r_tpw_ohm": self.curve.r_tpw_ohm,
            "r0_ohm": self.curve.base_ohm if self._is_cvd else None,
            "subranges": [curve.subrange for curve in self._rising() if curve.subrange],
            "warnings": to_data(self.warnings),
        }

    def about_sheet(self, language: Language) -> OutputSheet:
        """Return the warnings and the statement as a sheet of a workbook."""
        title = say("table.sheet_about", language)
        sentences: list[Caution | Message] = [*self.warnings, *self.statement()]
        return OutputSheet(title, [title], [[sentence.text(language)] for sentence in sentences])

    def readout(self) -> list[ReadoutEntry]:
        """Return what to enter in a readout, by rising subrange."""
        return [readout_entry(curve) for curve in self._rising()]

    @property
    def _is_cvd(self) -> bool:
        return self.curve.pieces[0].subrange is None

    def _base(self) -> Message:
        """Return R(TPW) or R0, and whether the user's own R(TPW) has moved it."""
        used_ohm, scale = self.curve.base_ohm, self.calibration.r_tpw_ohm / self.curve.r_tpw_ohm
        values = {"used": significant(used_ohm, 9), "certified": significant(used_ohm * scale, 9)}
        own = not math.isclose(scale, 1, rel_tol=1e-14)
        if self._is_cvd:
            return message("prt_documents.own_r0" if own else "prt_documents.r0", **values)
        return message("source.own_r_tpw" if own else "source.r_tpw", **values)

    def _rising(self) -> list[Curve]:
        return sorted(self.curve.pieces, key=lambda curve: curve.subrange or 0)

    def _basis(self) -> Message:
        usual_ma = self.current_ma
        if self.calibration.basis == "zero-power":
            return message("source.zero_power")
        if usual_ma is None:
            return message("source.unstated_current")
        others = [
            message("source.point_current", point=point.point, current=point.current_ma)
            for point in self.calibration.points
            if point.current_ma and f"{point.current_ma:.4g}" != f"{usual_ma:.4g}"
        ]
        key = "source.at_currents" if others else "source.at_current"
        return message(key, current=usual_ma, others=others)

    def _subranges(self) -> Message:
        curves = self._rising()
        if self._is_cvd or self.result.curve:
            titles = [readout_entry(curve).title() for curve in curves]
            return message("prt_documents.source_range", spans=titles)
        spans = [message("source.span", n=c.subrange, low=c.low_k, high=c.high_k) for c in curves]
        return message("source.subranges" if len(spans) > 1 else "source.subrange", spans=spans)

    def _uncertainty(self) -> Message:
        if not self.curve.has_uncertainty:
            return message("source.no_uncertainty")
        if self.result.curve:
            return message("prt_documents.curve_uncertainty")
        wider = self.calibration.includes_non_uniqueness
        return message("source.uncertainty_non_unique" if wider else "source.uncertainty")
