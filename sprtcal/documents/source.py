"""The calibration behind a table or a conversion, and how each of them states it."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

from sprtcal.acceptance.model import Result
from sprtcal.documents.certified import CertifiedCurve
from sprtcal.documents.readouts import ReadoutEntry, readout_entry
from sprtcal.documents.records import to_data
from sprtcal.documents.spreadsheet import Sheet
from sprtcal.errors import Caution
from sprtcal.its90._subranges import SUBRANGES
from sprtcal.reduction.model import Calibration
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

    def statement(self) -> list[Message]:
        """Return the sentences that say which calibration this is and how to use it."""
        named = "source.numbered" if self.number else "source.thermometer"
        own = self.curve.r_tpw_ohm != self.calibration.r_tpw_ohm
        return [
            message(named, serial=self.result.serial, number=self.number),
            self._basis(),
            message(
                "source.own_r_tpw" if own else "source.r_tpw",
                used=significant(self.curve.r_tpw_ohm, 9),
                certified=significant(self.calibration.r_tpw_ohm, 9),
            ),
            self._subranges(),
            self._uncertainty(),
        ]

    def data(self) -> dict[str, Any]:
        """Return the same facts as JSON data."""
        return {
            "serial": self.result.serial,
            "number": self.number or None,
            "verdict": self.result.verdict,
            "basis": self.calibration.basis,
            "current_ma": self.current_ma,
            "r_tpw_ohm": self.curve.r_tpw_ohm,
            "subranges": self.curve.subranges,
            "warnings": to_data(self.warnings),
        }

    def about_sheet(self, language: Language) -> Sheet:
        """Return the warnings and the statement as a sheet of a workbook."""
        title = say("table.sheet_about", language)
        sentences: list[Caution | Message] = [*self.warnings, *self.statement()]
        return Sheet(title, [title], [[sentence.text(language)] for sentence in sentences])

    def readout(self) -> list[ReadoutEntry]:
        """Return what to enter in a readout, by rising subrange."""
        fits = sorted(self.curve.fits, key=lambda fit: fit.subrange)
        return [readout_entry(self.curve.r_tpw_ohm, fit) for fit in fits]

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
        subranges = [SUBRANGES[number] for number in self.curve.subranges]
        spans = [message("source.span", n=s.number, low=s.low_k, high=s.high_k) for s in subranges]
        return message("source.subranges" if len(spans) > 1 else "source.subrange", spans=spans)

    def _uncertainty(self) -> Message:
        if not self.curve.has_uncertainty:
            return message("source.no_uncertainty")
        wider = self.calibration.includes_non_uniqueness
        return message("source.uncertainty_non_unique" if wider else "source.uncertainty")
