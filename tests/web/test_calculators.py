import pytest

from tests.simulate import Sprt
from tests.web.visitor import Visitor
from tests.workflow.desk import gallium_run


@pytest.fixture
def converter(visitor):
    return visitor.issue(gallium_run()).follow("Conversions")


def test_a_certificate_converts_both_ways(visitor, converter):
    ohm = Sprt().ohm(293.15)
    there = converter.press("Calculate", values=f"{ohm}\r\n\r\n{ohm / 1000} kΩ", unit="C")
    found = [float(text) for text in there.texts("//tbody/tr/td[2]")]
    assert found == pytest.approx([20, 20], abs=1e-5)  # 0.01 mK, the product's own aim
    back = there.press("Calculate", values="20", r_tpw="51", **{"from": "temperature"})
    assert float(back.texts("//tbody/tr/td[2]")[0]) == pytest.approx(2 * ohm, abs=2e-6)
    assert "differs from the calibration's" in back.text
    assert "°C" in visitor.fetch(there.link("CSV")).decode("utf-8-sig")


def test_the_converter_refuses_what_it_would_have_to_guess(converter):
    mistakes = [{"values": text} for text in ("99", "26 27", "abc", "nan", "26 K")]
    mistakes += [{"r_tpw": text} for text in ("0", "-25", "x", "1e999")]
    mistakes += [{"unit": "R"}, {"basis": "any"}, {"number": "lab.toml"}]
    for mistake in mistakes:
        page = converter.press("Calculate", **{"values": "26"} | mistake)
        assert (page.status, page.root.xpath("//*[@class='answer']")) == (422, []), mistake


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
    (value,) = page.texts(f"//tr[td[1] = '{label}']/td[2]")
    assert float(value) == pytest.approx(published, abs=within)


def test_moist_air_needs_units_and_has_its_chart(visitor):
    form = visitor.open("/calculators/air")
    assert "the unit is missing" in form.press("Calculate", temperature="23").text
    page = form.press("Calculate", temperature="23 °C", relative_humidity="100 %")
    assert page.texts("//tr[td[1] = 'Dew point']/td[position() > 3]") == ["23.00000", "°C"]
    assert visitor.fetch(page.root.xpath("//img[@class='chart']/@src")[0]).startswith(b"\x89PNG")
