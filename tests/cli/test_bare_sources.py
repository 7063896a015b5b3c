"""Coefficients alone, and a DCC, as the SOURCE of `convert` and `table`."""

import json
from pathlib import Path

import pytest

import sprtcal
from tests.cli.test_table_and_convert import data_of, refusal, run
from tests.simulate import RUNS

TABLE = "Serial,Role,R(TPW),Subrange,a,b,c\nL103,reference,25.4,7,-2.0e-4,-1.0e-5,1.0e-6\n"
PT100 = "R0 = 100\nA = 3.9083e-3\nB = -5.775e-7\nC = -4.183e-12\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def source(text):
    Path("c.csv").write_text(text, encoding="utf-8")
    return "c.csv"


@pytest.mark.parametrize(
    "text",
    [
        f"Thermometers\n{TABLE}",
        TABLE,
        "R(TPW) = 25.4\na7 = -2.0e-4\nb7 = -1.0e-5\nc7 = 1.0e-6\n",
        "Serial,L103\nRtp,25.4\nSubrange,7\na,-2.0e-4\nb,-1.0e-5\nc,1.0e-6\n",
        "RTPW;25,4\nA7;-2,0E-04\nB7;-1,0E-05\nC7;1,0E-06\na4;1e-5\nb4;0\n",
    ],
)
def test_an_sprts_coefficients_convert(text):
    found = data_of("convert", source(text), "35.3743969")  # worked from ITS-90's equation 14
    assert found["t90_k"] == pytest.approx([373.15], abs=2e-6)
    assert (found["verdict"], found["warnings"][0]["id"]) == (None, "typed-coefficients")


@pytest.mark.parametrize(
    "text",
    [
        PT100,
        f"# Source: certificate 12\n{PT100}",
        "Serial,R0,A,B,C\nP1,100,3.9083e-3,-5.775e-7,-4.183e-12\n",
        "R0: 100\nalpha: 0.00385055\nδ: 1.49978574\nbeta: 0.10863383\n",
        "R0,alpha,delta,beta\n100,0.00385055,1.49978574,0.10863383\n",
        PT100 + "α = 0.00385055\nδ = 1.4998\nβ = 0.109\n",
        "R₀ / Ω,100\nA / °C⁻¹,3.9083E−03\nB / °C⁻²,−5.775E−07\nC / °C⁻⁴,−4.183E−12\n",
        "R0    100.0 Ω\nA     3.9083E-03\nB     -5.775E-07\nC     -4.183E-12\n",
    ],
)
def test_a_pt100s_coefficients_convert_and_tabulate(text):
    found = data_of("convert", source(text), "138.5055", "60.25584")  # IEC 60751, by hand
    assert found["t90_k"] == pytest.approx([373.15, 173.15], abs=1e-6)
    assert "138.5055" in run("table", "c.csv", "--step", "100", "--unit", "C").stdout


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (PT100.replace("R0 = 100\n", ""), "Give R(TPW)"),
        (PT100.replace("3.9083e-3", "3.9083e-2"), "cell A2"),
        (PT100 + "B = -5.8e-7\n", "given twice"),
        ("R0 = 100\nalpha = 3.85055\ndelta = 1.5\n", "cell A2"),  # as a readout shows it
        ("R(TPW) = 25.4\na8 = 1e-4\n", "b"),
        ("R(TPW) = 25.4\na8 = 1e-4\nb8 = 0\nc7 = 1e-6\n", "a, b"),
    ],
)
def test_unsound_coefficients_are_refused(text, said):
    assert said in refusal("convert", source(text), "100")


def test_a_faulty_run_is_not_taken_for_its_references_coefficients():
    text = f"Thermometers\n{TABLE}\nReadings\nThermometer,Point,R (ohm)\nX1,TPW,abc\n"
    assert "abc" in refusal("convert", source(text), "30")


def test_a_dcc_converts_as_its_run_does():
    (document,) = sprtcal.certify(RUNS / "uncertainty.csv", out=".", draft=True)
    theirs, own = (
        data_of("convert", each, "30") for each in (RUNS / "uncertainty.csv", document.dcc)
    )
    assert own.pop("warnings")[0]["id"] == "draft"
    same = ("t90_k", "expanded_uncertainty_mk", "serial", "basis", "r_tpw_ohm", "subranges")
    assert json.dumps([own[key] for key in same]) == json.dumps([theirs[key] for key in same])
    document.dcc.write_bytes(document.dcc.read_bytes()[:-200])
    assert "damaged" in refusal("convert", document.dcc, "30")


@pytest.mark.parametrize(
    ("text", "warns"),
    [
        (PT100, False),
        (PT100.replace("e-7", "e-8"), True),
        (PT100.replace("e-12", "e-10"), True),
        ("R0 = 100\nalpha = 0.00385\ndelta = 0.109\nbeta = 1.4998\n", True),
    ],
)
def test_a_b_or_c_unlike_platinums_is_pointed_out(text, warns):
    found = data_of("convert", source(text), "110")
    assert ("unusual-coefficients" in [each["id"] for each in found["warnings"]]) == warns


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("R0 = 100\nalpha = 3.85055\ndelta = 1.5\n", "multiplied by 1000"),
        (PT100 + "alpha = 0.00385\ndelta = 1.507\nbeta = 0.111\n", "not give the same curve"),
    ],
)
def test_callendars_form_is_checked(text, words):
    assert words in refusal("convert", source(text), "110")
