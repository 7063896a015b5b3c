import math
from dataclasses import replace

import pytest

from sprtcal.documents.certificate.changes import changes_between
from sprtcal.storage.codec import to_data
from sprtcal.storage.compare import same
from sprtcal.workflow.issuing.repeats import DayTakenError
from sprtcal.workflow.records.document import record_of
from tests.workflow.desk import Desk, gallium_run


def test_two_makers_share_a_serial_but_punctuation_makes_no_other_maker(tmp_path):
    desk = Desk(tmp_path)
    for maker in ("Acme Co.", "Other"):
        assert desk.certify(gallium_run(details={"Manufacturer": maker})).new
    with pytest.raises(DayTakenError):
        desk.certify(gallium_run(details={"Manufacturer": "ACME co"}))


def test_wording_last_bits_new_keys_and_passing_checks_are_no_difference(tmp_path):
    desk = Desk(tmp_path)
    result = record_of(desk.lab, desk.certify(gallium_run()).number).result
    then = to_data(result)
    del then["diagnostics"]
    then["checks"][0]["note"] = "Worded otherwise"
    point = then["calibrations"][0]["points"][-1]
    point["w"] = math.nextafter(point["w"], 2)
    for status, expected in (("pass", True), ("repeat", False)):
        added = replace(result.checks[0], id="new", status=status)
        assert same(then, replace(result, checks=(*result.checks, added))) is expected
    point["w"] += 1e-8
    assert not same(then, result)


def test_an_unknown_check_is_printed_by_its_id(tmp_path):
    desk = Desk(tmp_path)
    result = record_of(desk.lab, desk.certify(gallium_run()).number).result
    odd = replace(result.checks[0], id="gone", item="odd", status="repeat", accepted_reason="OK")
    changes = changes_between(result, replace(result, checks=(*result.checks, odd)), "en")
    assert "gone" in repr(changes)
