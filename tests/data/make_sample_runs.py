"""Write the simulated workbooks of `sample_runs/`: `python -m tests.data.make_sample_runs`.

Each is a template, filled in with seeded readings of a thermometer whose curve is known.
"""

import datetime as dt
import io
import shutil

import numpy as np
import openpyxl

from sprtcal.runs.templates.blank import template
from sprtcal.runs.templates.contents import LAYOUTS
from sprtcal.runs.values.kinds import WordKind
from sprtcal.workflow.labs import SAMPLE_RUN
from tests.its90 import exact
from tests.simulate import POINTS, ROOT_TWO, SAMPLES, T90, slope

DATE, LAST_TIME, DUE = dt.date(2026, 3, 2), dt.date(2024, 3, 11), dt.date(2027, 6, 30)
RUN = {
    "Date": DATE,
    "Start date": DATE - dt.timedelta(days=5),
    "Operator": "Technician A",
    "Checker": "Technician B",
    "Approver": "Head of laboratory",
    "Place": "Thermometry room",
    "Ambient temperature (°C)": 21.3,
    "Relative humidity (%)": 45,
    "Bridge": "Bridge 1",
    "Standard resistor (Ω)": "RS-25",
    "Remarks": "Simulated data, for demonstration. No real thermometer was measured.",
    "Customer": "Example Cryogenics Ltd",
    "Customer address": "1 Example Road, Example City",
    "Date received": DATE - dt.timedelta(days=10),
}
ELECTRICAL = [("all", "Bridge linearity", "0.2 ppm", "rectangular", "no"),
              ("all", "Standard resistor", "1 ppm", "rectangular", "yes"),
              ("all", "Self-heating", 0.05, "rectangular", "no"),
              ("TPW", "Water cell", 0.06, "normal", "yes"),
              ("TPW", "Drift of the thermometer", 0.12, "rectangular", "no")]  # fmt: skip
COLD = {"e-H2": (13.8412, 5), "17K": (17.0125, 3), "20.3K": (20.3071, 2), "Ne": (24.5304, 1),
        "O2": (54.4172, 1), "Ar": (83.9215, 1), "Hg": (234.4508, 1)}  # fmt: skip
CELLS = {"Zn": (18.0, 0.45), "Sn": (17.5, 0.30), "In": (17.5, 0.35), "Ga": (20.0, 0.08),
         "Hg": (15.0, 0.15), "Ar": (11.0, 0.30), "TPW": (26.5, None)}  # fmt: skip
noise = np.random.default_rng(350)


class Sprt:
    def __init__(self, serial, r_tpw_ohm, heating_mk, **coefficients):
        self.serial, self.r_tpw_ohm, self.heating_mk = serial, r_tpw_ohm, heating_mk
        self.coefficients = coefficients

    def w(self, t90_k):
        """A capsule follows subrange 1 at 1 mA; a long stem, a parabola."""
        subrange = 1 if "c1" in self.coefficients else 5
        return float(exact.Thermometer(subrange, self.coefficients).ratio(t90_k))

    def read(self, point, t90_k, current_ma, heats=True, **columns):
        warmer_mk = heats * self.heating_mk * (current_ma**2 - 1) + noise.normal(0, 0.02)
        ohm = self.r_tpw_ohm * (self.w(t90_k) + slope(t90_k) * warmer_mk / 1000)
        typed_ma = "√2" if current_ma == ROOT_TWO else current_ma
        row = {"Thermometer": self.serial, "Point": point, "Current (mA)": typed_ma}
        return row | {"Resistance (Ω)": round(ohm, 8 if ohm < 1 else 7)} | columns

    def in_cell(self, point, label=None, currents=(1, ROOT_TWO, 1), drift_mk=0.0, **columns):
        t90_k = T90[point] + (POINTS[point][1] * CELLS[point][0] / 100 + drift_mk) / 1000
        columns["Cell"] = f"{point} cell"
        return [self.read(label or point, t90_k, i, **columns) for i in currents]


def capsule(serial, r_tpw_ohm, heating_mk, scale):
    base = (-1.683e-4, 2.30e-7, 1.219e-7, 2.200e-8, -4.876e-11, -2.702e-10, -1.458e-11)
    names = ("a", "b", "c1", "c2", "c3", "c4", "c5")
    values = {name: float(f"{scale * c:.6e}") for name, c in zip(names, base, strict=True)}
    return Sprt(serial, r_tpw_ohm, heating_mk, **values)


def standards(*cells):
    rows = [
        {"Name": f"{p} cell", "Kind": "cell", "Point": p, "Depth (cm)": CELLS[p][0]} for p in cells
    ]
    rows += [{"Name": "RS-25", "Kind": "resistor", "Value (Ω)": 25.000132}]
    rows[-1] |= {"Uncertainty": "1 ppm", "k": 2}
    rows += [{"Name": "Bridge 1", "Kind": "bridge", "Uncertainty": "0.1 ppm", "k": 2}]
    rows[-1] |= {"Range": "0 Ω to 130 Ω"}
    dated = ({"Certificate number": f"DEMO-{n:03d}", "Valid until": DUE} for n in range(11, 99))
    return [row | certificate for row, certificate in zip(rows, dated, strict=False)]


def budget(rows, applies_to):
    headings = ("Point", "Component", "Value (mK)", "Distribution", "Shared")
    own = [dict(zip(headings, row, strict=True)) | {"Applies to": applies_to} for row in rows]
    return own + [dict(zip(headings, row, strict=True)) for row in ELECTRICAL]


def write(name, kind, run, **tables):
    book = openpyxl.load_workbook(io.BytesIO(template(kind)))
    for label, value in book["Run"].iter_rows(max_col=2):
        value.value = run.get(label.value, value.value)
    for title, rows in tables.items():
        sheet = book[title]
        sheet.delete_rows(2, sheet.max_row)
        for column, heading in enumerate([cell.value for cell in sheet[1]], start=1):
            for number, row in enumerate(rows, start=2):
                sheet.cell(number, column, row.get(heading))
    book.save(SAMPLES / name)


def comparison(name, record, sprt, moved_mk):
    references = [capsule("REF-1", 25.499666, 0.75, 1.0), capsule("REF-2", 25.410660, 0.9, 1.06)]
    everyone = [*references, sprt]
    readings = [r for s in everyone for r in s.in_cell("TPW", "TPW (start)", (1, ROOT_TWO))]
    for point, (t90_k, current_ma) in COLD.items():
        gradient_k = noise.normal(0, 2e-4, 3)
        pairs = zip(everyone, gradient_k, strict=True)
        readings += [s.read(point, t90_k + dk, current_ma, heats=False) for s, dk in pairs]
    readings += [
        row for s in everyone for row in s.in_cell("TPW", "TPW (end)", (1, ROOT_TWO), drift_mk=0.3)
    ]
    tested = {"Serial": sprt.serial, "Role": "test", "Manufacturer": "Example Instruments"}
    tested |= {"Model": "Capsule SPRT", "Verification": "subsequent", "Appearance": "pass"}
    tested |= {"Insulation (MΩ)": ">500", "Diameter (mm)": 4.8, "Length (mm)": 50}
    certified = {"Role": "reference", "Subrange": 1, "Uncertainty (mK)": 1.2, "k": 2}
    entries = [
        {"Serial": s.serial, "R(TPW) (Ω)": s.r_tpw_ohm, "Certificate number": f"DEMO-00{n}"}
        | {"Valid until": DUE, **certified, **s.coefficients}
        for n, s in enumerate(references, start=1)
    ]
    earlier = {p: round(sprt.w(T90[p]) - slope(T90[p]) * moved_mk[p] / 1000, 8) for p in COLD}
    earlier["TPW"] = round(sprt.r_tpw_ohm - 1e-4 * moved_mk["TPW"], 5)
    last = {"Serial": sprt.serial, "Date": LAST_TIME, "Certificate number": "DEMO-2024"}
    write(
        name,
        "jjg350",
        RUN | {"Record number": record},
        Thermometers=[tested, *entries],
        Readings=readings,
        Standards=standards("TPW"),
        Previous=[last | {"Point": point, "Value": value} for point, value in earlier.items()],
        Uncertainty=budget(
            [(p, "Cryostat: gradient and drift", 0.5, "rectangular", "no") for p in COLD],
            "comparison",
        ),
    )


def long_stem():
    sprt = Sprt("LS-0042", 25.395768, 0.8, a=-1.56e-4, b=-4e-6)
    readings = sprt.in_cell("TPW", drift_mk=0.9, Stage="as received")
    readings += sprt.in_cell("TPW", drift_mk=0.1, Stage="anneal 1")
    readings += sprt.in_cell("TPW", Stage="anneal 2") + sprt.in_cell("TPW")
    for point in ("Zn", "Sn", "In", "Ga", "Hg", "Ar"):
        readings += sprt.in_cell(point) + sprt.in_cell("TPW", drift_mk=noise.normal(0, 0.04))
    cells = [(p, f"{p} cell", mk, "normal", "no") for p, (_, mk) in CELLS.items() if mk]
    run = RUN | {"Record number": "R-003", "Serial": sprt.serial, "Model": "Long-stem SPRT"}
    run |= {"Manufacturer": "Example Instruments", "Appearance": "pass", "Condition": "Undamaged"}
    write(
        "long_stem.xlsx",
        "long-stem",
        run,
        Readings=readings,
        Standards=standards(*CELLS),
        Uncertainty=budget(
            [*cells, ("all", "Immersion and heat flux", 0.1, "rectangular", "no")], "cells"
        ),
    )


CHINESE = {
    "Technician A": "检定员甲", "Technician B": "核验员乙", "Head of laboratory": "实验室主任",
    "Thermometry room": "温度实验室", "Bridge 1": "1 号电桥", "TPW cell": "水三相点瓶",
    RUN["Remarks"]: "模拟数据，仅供演示，未测量真实的温度计。",
    "Example Cryogenics Ltd": "示例低温技术有限公司", RUN["Customer address"]: "示例市示例路 1 号",
    "Example Instruments": "示例仪器厂", "Capsule SPRT": "标准套管铂电阻温度计",
    "TPW (start)": "TPW (开始)", "TPW (end)": "TPW (结束)", "0 Ω to 130 Ω": "0 Ω～130 Ω",
    "Cryostat: gradient and drift": "低温恒温器：温差和漂移", "Bridge linearity": "电桥线性",
    "Standard resistor": "标准电阻", "Self-heating": "自热", "Water cell": "水三相点瓶",
    "Drift of the thermometer": "温度计的漂移", "comparison": "比较法",
}  # fmt: skip


def in_chinese(source, target):
    """Copy a JJG 350 workbook's values into the Chinese template."""
    book = openpyxl.load_workbook(io.BytesIO(template("jjg350", "zh")))
    pages = zip(
        LAYOUTS["jjg350"],
        openpyxl.load_workbook(source).worksheets[1:],
        book.worksheets[1:],
        strict=True,
    )
    for layout, english, sheet in pages:
        is_run = english.title == "Run"
        if not is_run:
            sheet.delete_rows(2, sheet.max_row)
        for row in english.iter_rows(min_row=1 if is_run else 2, min_col=2 if is_run else 1):
            for cell in row:
                kind = layout.block.field(
                    layout.names[(cell.row if is_run else cell.column) - 1]
                ).kind
                words = (
                    [kind.offered(each) for each in ("en", "zh")]
                    if isinstance(kind, WordKind)
                    else ((), ())
                )
                known = CHINESE | dict(zip(*words, strict=True))
                value = known.get(cell.value, cell.value)
                sheet.cell(
                    cell.row, cell.column, value.date() if isinstance(value, dt.datetime) else value
                )
    book.save(target)


if __name__ == "__main__":
    moved = dict(zip((*COLD, "TPW"), (-2.1, 1.4, 0.8, -1.2, 0.9, 1.3, -0.7, 1.1), strict=True))
    comparison("jjg350_pass.xlsx", "R-001", capsule("C-1001", 25.512345, 0.65, 1.2), moved)
    worn = capsule("C-1002", 25.474612, 1.85, 0.9)
    comparison("jjg350_fail.xlsx", "R-002", worn, moved | {"Ne": 13.0})
    long_stem()
    shutil.copyfile(SAMPLES / "jjg350_pass.xlsx", SAMPLE_RUN)
    in_chinese(SAMPLE_RUN, SAMPLE_RUN.with_stem("jjg350_pass-zh"))
