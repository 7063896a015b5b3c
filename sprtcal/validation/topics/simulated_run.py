"""A simulated run that passes every check, until one of its quantities is moved to a limit."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from sprtcal.acceptance.model import Result
from sprtcal.lab.model import Lab
from sprtcal.reduction.context import Earlier
from sprtcal.reduction.scale import CHECK, WATER, wr, wr_slope
from sprtcal.workflow.reduction import reduce_data

# Stated here apart from the scale's and the procedure's own, so that a slip in either shows.
T90_K = {
    "e-H2": 13.8033, "17K": 17.0357, "20.3K": 20.2711, "Ne": 24.5561, "O2": 54.3584,
    "Ar": 83.8058, "Hg": 234.3156, "Ga": 302.9146, "Sn": 505.078, "Zn": 692.677, "Al": 933.473,
    "Ag": 1234.93,
}  # fmt: skip
COLD_POINTS = ("e-H2", "17K", "20.3K", "Ne", "O2", "Ar", "Hg")
USUAL_A = -1.6e-4
_OHM_PER_MK = 1e-4  # JJG 350, equation 9
_AT_25_CM = 1 + 2.9e-8 * 25  # equation 6
_CHECK_K = 150.0
_SERIAL = "SIM-1"
_DETAILS = {"Date": "2025-06-30", "Appearance": "pass", "Insulation (MΩ)": 500, "Bridge": "B"}

Row = tuple[object, ...]


def result_of(data: bytes, name: str) -> Result:
    """Read, reduce and judge a run file as `sprtcal reduce` does, with no lab and no ledger."""
    return reduce_data(data, name, Lab(), look_up=lambda *_: Earlier()).results[0]


def ratio(t90_k: float, a: float) -> float:
    """Return W of a thermometer for which W − Wr = a(W − 1)."""
    return (wr(t90_k) - a) / (1 - a)


@dataclass(frozen=True, slots=True, kw_only=True)
class SimulatedRun:
    """One thermometer, compared at typed temperatures. `None` leaves that data out of the file."""

    procedure: str = "JJG 350"
    details: Mapping[str, object] = field(default_factory=dict)  # labels of the Run block
    points: tuple[str, ...] = COLD_POINTS
    a: float = USUAL_A
    w: Mapping[str, float] = field(default_factory=dict)  # in place of what `a` gives
    warmer_k: Mapping[str, float] = field(default_factory=dict)  # than the nominal temperature
    r_tpw_ohm: float = 25.5
    tpw_change_mk: float = 0.4
    waters: tuple[str, ...] = ("before", "after")
    depth: str | None = "25 cm"
    heating_mk: float | None = 0.8
    compared_heating_mk: float | None = None
    cycling_mk: float | None = 0.5
    change_mk: Mapping[str, float | None] | None = None  # since the last result; 0 if not listed
    references_mk: tuple[float, ...] = ()  # how high each reference reads, in place of typing T
    check_mk: float | None = None
    bridge_valid_until: str | None = None

    def file(self) -> bytes:
        """Return the run file."""
        rows = (*self._run(), *self._thermometers(), *self._previous(), *self._readings())
        lines = (",".join("" if cell is None else str(cell) for cell in row) for row in rows)
        return "\n".join(lines).encode()

    def result(self) -> Result:
        """Return what this installation makes of the run file."""
        return result_of(self.file(), "simulated.csv")

    def _run(self) -> Iterator[Row]:
        details = {"Procedure": self.procedure, **_DETAILS, **self.details}
        yield from (("Run",), *details.items())
        yield from (("Standards",), ("Name", "Kind", "Valid until"))
        yield "B", "bridge", self.bridge_valid_until

    def _thermometers(self) -> Iterator[Row]:
        yield ("Thermometers",)
        yield "Serial", "Role", "R(TPW) (Ω)", "Subrange", "a", "b", "c1", "c2", "c3", "c4", "c5"
        yield _SERIAL, "test"
        for number in range(len(self.references_mk)):
            yield f"REF-{number}", "reference", self.r_tpw_ohm, 1, self.a, *(0,) * 6

    def _previous(self) -> Iterator[Row]:
        if self.change_mk is None:
            return
        yield from (("Previous",), ("Serial", "Point", "Value"))
        if (change_mk := self.change_mk.get(WATER, 0)) is not None:
            yield _SERIAL, WATER, self.r_tpw_ohm - change_mk * _OHM_PER_MK
        for point in self.points:
            if (change_mk := self.change_mk.get(point, 0)) is not None:
                t90_k = T90_K[point]
                yield _SERIAL, point, ratio(t90_k, self.a) - change_mk / 1000 * wr_slope(t90_k)

    def _readings(self) -> Iterator[Row]:
        yield ("Readings",)
        yield "Serial", "Point", "Current (mA)", "R (Ω)", "Temperature (K)", "Depth", "Stage"
        if self.cycling_mk is not None:
            yield from self._water(-self.cycling_mk, "as received")
            yield from self._water(0, "cycle 2")
        if "before" in self.waters:
            yield from self._water(-self.tpw_change_mk / 2)
        for point in self.points:
            t90_k = T90_K[point] + self.warmer_k.get(point, 0)
            yield from self._compared(point, t90_k, self.w.get(point) or ratio(t90_k, self.a))
        if self.check_mk is not None:
            w = ratio(_CHECK_K + self.check_mk / 1000, self.a)
            yield from self._compared(CHECK, _CHECK_K, w)
        if "after" in self.waters:
            yield from self._water(self.tpw_change_mk / 2)

    def _water(self, shift_mk: float, stage: str = "") -> Iterator[Row]:
        ohm = (self.r_tpw_ohm + shift_mk * _OHM_PER_MK) / _AT_25_CM
        yield _SERIAL, WATER, 1, ohm, None, self.depth, stage
        if self.heating_mk is not None:
            yield _SERIAL, WATER, "√2", ohm + self.heating_mk * _OHM_PER_MK, None, self.depth, stage

    def _compared(self, point: str, t90_k: float, w: float) -> Iterator[Row]:
        yield _SERIAL, point, 1, self.r_tpw_ohm * w, None if self.references_mk else t90_k
        if self.compared_heating_mk is not None:
            heating = self.compared_heating_mk / 1000 * wr_slope(t90_k)
            yield _SERIAL, point, "√2", self.r_tpw_ohm * (w + heating)
        for number, high_mk in enumerate(self.references_mk):
            yield f"REF-{number}", point, 1, self.r_tpw_ohm * ratio(t90_k + high_mk / 1000, self.a)
