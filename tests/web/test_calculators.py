import csv
import io
from urllib.parse import urlencode

import openpyxl
import pytest

from tests.simulate import SAMPLES, Sprt
from tests.web.visitor import Visitor, upload
from tests.workflow.desk import gallium_run


@pytest.fixture
def converter(visitor):
    return visitor.issue(gallium_run()).follow("Conversions")


def saved(page, button, **fields):
    """Return the answer to a button that sends the form to an address of its own."""
    (address,) = page.root.xpath("//button[. = $words]/@formaction", words=button)
    _, data = page.filled(page.form(button), **fields)
    return page.visitor.client.get(f"{address}?{urlencode(data)}")


def rows_of(data):
    return list(csv.reader(io.StringIO(data.decode("utf-8-sig"))))


def test_a_certificate_converts_both_ways(converter):
    ohm = Sprt().ohm(293.15)
    there = converter.press("Calculate", values=f"{ohm}\r\n\r\n{ohm / 1000} kΩ", unit="C")
    found = [float(text) for text in there.texts("//tbody/tr/td[2]")]
    assert found == pytest.approx([20, 20], abs=1e-5)  # 0.01 mK, the product's own aim
    back = there.press("Calculate", values="20", r_tpw="51", **{"from": "temperature"})
    assert float(back.texts("//tbody/tr/td[2]")[0]) == pytest.approx(2 * ohm, abs=2e-6)
    assert "differs from the calibration's" in back.text
    assert "°C" in saved(there, "CSV").text


def test_the_converter_refuses_what_it_would_have_to_guess(converter):
    mistakes = [{"values": text} for text in ("99", "26 27", "abc", "nan", "26 K")]
    mistakes += [{"r_tpw": text} for text in ("0", "-25", "x", "1e999")]
    mistakes += [{"unit": "R"}, {"basis": "any"}, {"number": "lab.toml"}, {"number": ""}]
    mistakes += [{"subranges": text} for text in ("x", "4", "1.5")]
    for mistake in mistakes:
        page = converter.press("Calculate", **{"values": "26"} | mistake)
        assert (page.status, page.root.xpath("//*[@class='answer']")) == (422, []), mistake


def test_one_bad_value_hides_no_other_result(converter):
    page = converter.press("Calculate", values="23°\n500 ℃\n23度\n26 Ω", **{"from": "temperature"})
    assert page.texts("//tbody/tr/td[1]") == ["296.150000"] * 2
    first, second = page.texts("//*[@role='alert']//p/span")
    assert first.startswith(
        "Value 2: 500 °C is outside the certified range of S-1: 0 °C to 29.7646 °C"
    )
    assert second.endswith("choose 'Resistance to temperature'.")


def test_the_table_is_that_of_the_form_and_not_of_the_last_result(visitor, converter):
    other = visitor.issue(gallium_run(Sprt("S-2"))).follow("Conversions")
    (number,) = other.root.xpath("//*[@name='number']/@value")
    headings, *rows = rows_of(saved(converter, "CSV", number=number, unit="C", step="12,5").data)
    assert (headings[0], rows[0][headings.index("Serial")]) == ("t90 (°C)", "S-2")
    assert [float(row[0]) for row in rows] == [0, 12.5, 25, 29.7646]
    for step in ("0", "-1", "x", "1 Ω", "1e-9"):
        refused = saved(converter, "Excel", step=step)
        assert (refused.status_code, f'value="{step}"' in refused.text) == (422, True)


def test_the_curve_is_offered_with_its_error(visitor, converter):
    page = converter.press(".340", curve="340")
    assert "linear interpolation errs by at most" in page.text
    assert b"Number of Breakpoints" in visitor.fetch(page.link("Save the .340"))


def test_zero_power_is_said_beside_the_result_with_its_size(visitor):
    form = visitor.issue(("a.xlsx", (SAMPLES / "long_stem.xlsx").read_bytes())).follow(
        "Conversions"
    )
    pages = [form.press("Calculate", values="25.4", basis=basis) for basis in ("", "at-current")]
    leading_k, own_k = (float(page.texts("//tbody/tr/td[2]")[0]) for page in pages)
    assert (
        f"1 mA gives too high a temperature with them, by {1e3 * (leading_k - own_k):.2f} mK"
        in (pages[0].text)
    )
    assert "too high" not in pages[1].text
    curve = form.press(".340", curve="340").text
    assert ("needs the basis 'at the measuring current'" in curve, "--" in curve) == (True, False)


def test_a_log_is_converted_once_its_questions_are_answered(visitor, converter):
    (number,) = converter.root.xpath("//*[@name='number']/@value")
    log = f"Time,Ratio\n08:00,{Sprt().ohm(293.15) / 100}\n08:01,9.9\n08:02,\n".encode()
    form = converter.follow("Convert a log")
    asked = form.press("Convert", file=upload("bath.csv", log), number=number, unit="C")
    assert "the value of the standard resistor is needed" in asked.text
    assert ("--" in asked.text, "08:01" in asked.text) == (False, True)
    refused = asked.press("Convert", resistor="100")
    assert refused.rows("Cell")[0]["Cell"] == "B3"
    page = refused.press("Convert", skip_outside="yes")
    assert "left blank: 1." in page.text
    headings, *rows = rows_of(visitor.fetch(page.link("Save as CSV")))
    assert (headings[2], [row[2] for row in rows[1:]]) == ("t90 (degC)", ["", ""])
    assert float(rows[0][2]) == pytest.approx(20, abs=1e-5)
    book = openpyxl.load_workbook(io.BytesIO(visitor.fetch(page.link("Save for Excel"))))
    assert book.worksheets[0]["C2"].value == pytest.approx(20, abs=1e-5)
    assert "Choose the log" in page.press("Convert", log="gone").text


def test_typed_coefficients_convert_with_no_certificate(visitor):
    form = visitor.open().follow("Calculators")
    typed = "R0 = 100\r\nA = 3.9083e-3\r\nB = -5.775e-7"
    page = form.press("Calculate", coefficients=typed, values="138.5055", unit="C")
    (found,) = page.texts("//tbody/tr/td[2]")
    assert float(found) == pytest.approx(100, abs=1e-5)  # IEC 60751's table
    assert "°C" in saved(page, "CSV").text
    assert page.press("Calculate", number="2024-0001").status == 422  # which of the two?


def test_the_converter_warns_of_a_withdrawn_certificate(visitor, converter):
    visitor.open().follow("20").follow("Withdraw").press("Withdraw", by="B", reason="In error")
    assert "was withdrawn" in converter.press("Calculate", values="26").text


@pytest.mark.parametrize(
    ("fluid", "given", "label", "published", "within"),
    [
        ("water", {"temperature": "20 °C"}, "Pressure", 2339.3, 0.2),  # IAPWS-95
        ("argon", {"pressure": "1 atm"}, "Temperature", 87.30, 0.02),  # its normal boiling point
        ("potassium", {"pressure": "1 atm"}, "Temperature", 1030, 2),  # the same
    ],
)
def test_properties_need_no_lab(tmp_path, fluid, given, label, published, within):
    page = Visitor(tmp_path).open(f"/calculators/{fluid}").press("Calculate", **given)
    value = page.texts(f"//tr[td[1] = '{label}']/td[2]")[0]
    assert float(value) == pytest.approx(published, abs=within)
    assert ("°C" in page.texts("//td"), "as estimates" in page.text) == (True, fluid == "potassium")


def test_moist_air_needs_units_and_has_its_chart(visitor):
    form = visitor.open("/calculators/air")
    assert "the unit is missing" in form.press("Calculate", temperature="23").text
    page = form.press("Calculate", temperature="23 °C", relative_humidity="100 %")
    assert page.texts("//tr[td[1] = 'Dew point']/td[position() > 3]") == ["23.00000", "°C"]
    assert visitor.fetch(page.root.xpath("//img[@class='chart']/@src")[0]).startswith(b"\x89PNG")
