import io
import sys

import pytest

from sprtcal.cli.code_page import spell_out_what_is_lacking


@pytest.mark.parametrize(
    ("encoding", "expected"),
    [
        ("cp1252", r"T90 <= -1 °C, 5 µohm, (W-1)², \u950c"),
        ("gbk", "T90 ≤ -1 °C, 5 uΩ, (W-1)^2, 锌"),
        ("utf-8", "T₉₀ ≤ −1 °C, 5 µΩ, (W−1)², 锌"),
    ],
)
def test_what_a_code_page_lacks_is_spelt_out(encoding, expected, monkeypatch):
    stream = io.TextIOWrapper(io.BytesIO(), encoding=encoding, write_through=True)
    monkeypatch.setattr(sys, "stdout", stream)
    spell_out_what_is_lacking()
    stream.write("T₉₀ ≤ −1 °C, 5 µΩ, (W−1)², 锌")
    assert stream.buffer.getvalue().decode(encoding) == expected
