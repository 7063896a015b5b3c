import datetime as dt
import json

import numpy as np
import pytest

from sprtcal.documents.certificate.issue import Issue, Replacement
from sprtcal.its90 import Deviation
from sprtcal.lab.model import Letterhead
from sprtcal.reduction.model import Ambient, Level
from sprtcal.reduction.raw_readings import RawReadings
from sprtcal.runs.model import ReferenceCurve, RunDetails, ThermometerEntry
from sprtcal.storage.codec import RecordError, from_data, to_data

ISSUE = Issue(
    kind="certificate",
    wording="calibration",
    language="both",
    letterhead=Letterhead(name="实验室 <&>", logo=b"\x89PNG\x00", marks=(b"a", b"")),
    issued_at=dt.datetime(2026, 3, 4, 5, 6, tzinfo=dt.timezone(dt.timedelta(hours=8))),
    valid_until=dt.date(2028, 3, 3),
    replaces=Replacement(number="1", reason="typo", changes=(("Model", "a", "b"),)),
)
REFERENCE = ThermometerEntry(
    serial="007", curves=(ReferenceCurve(Deviation(4, {"a": -1e-4, "b": 2e-5}), ((100.0, 1e-3),)),)
)


@pytest.mark.parametrize(
    "record",
    [ISSUE, REFERENCE, RunDetails(standard_resistor="10"), RunDetails(standard_resistor=10.0)],
)
def test_a_record_comes_back_equal(record):
    assert from_data(type(record), json.loads(json.dumps(to_data(record)))) == record


def test_dates_are_iso_and_bytes_base64():
    data = to_data(ISSUE)
    assert data["issued_at"] == "2026-03-04T05:06:00+08:00"
    assert data["valid_until"] == "2028-03-03"
    assert data["letterhead"]["marks"] == ["YQ==", ""]


def test_raw_readings_and_cells_are_left_out():
    level = Level(current_ma=1, resistance_ohm=25.5, n=1, readings=RawReadings(*np.ones((5, 1))))
    assert "readings" not in to_data(level)
    assert "cells" not in to_data(REFERENCE)


def test_numpy_numbers_become_plain_and_what_is_not_finite_null():
    data = to_data([np.float64(0.1), np.int64(3), np.bool_(True), np.nan, np.inf])
    assert json.dumps(data) == "[0.1, 3, true, null, null]"


@pytest.mark.parametrize("value", ["20", True, [], float("nan"), float("inf"), 10**400])
def test_what_is_not_a_number_is_refused_by_its_key(value):
    with pytest.raises(RecordError, match=r"\$\.temperature_k cannot be"):
        from_data(Ambient, {"temperature_k": value})


@pytest.mark.parametrize(
    ("key", "value"),
    [("kind", "receipt"), ("valid_until", "3 March"), ("letterhead", None), ("number", "\ud800")],
)
def test_a_value_of_another_kind_is_refused_by_its_key(key, value):
    with pytest.raises(RecordError, match=key):
        from_data(Issue, to_data(ISSUE) | {key: value})
