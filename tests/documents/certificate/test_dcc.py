"""The DCC before PTB's schema, rules and clients. The schemas are not ours to ship."""

import json
import os
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest
from dsi_unit import DsiUnit
from lxml import etree

from sprtcal.acceptance.model import Result
from sprtcal.documents.certificate.issue import Replacement
from sprtcal.lab.model import Letterhead
from tests.documents.certificate.dcc_reading import dcc_numbers, find, floats
from tests.documents.certificate.samples import rendered, result, results, with_details
from tests.documents.certificate.test_signatory import SHORT, argon_to_aluminium, worn_prt
from tests.simulate import Sprt, reduced

SCHEMAS = os.environ.get("SPRTCAL_DCC_SCHEMAS")
needs_schemas = pytest.mark.skipif(
    not SCHEMAS, reason="set SPRTCAL_DCC_SCHEMAS to a folder of PTB's schemas: docs/certificates.md"
)
AWKWARD = ' <b>&"Müller" \x07 '
NO_TIN_BUDGET = (("Sn,Sn cell", "In,Sn cell"), ("Sn,Imm", "In,Imm"), ("all,", "Zn,"))

DOCUMENTS = {
    "verification": lambda: rendered(result("jjg350_comparison"), "both"),
    "notice": lambda: rendered(result("jjg350_comparison", "fail"), "zh"),
    "draft": lambda: rendered(result("jjg350_comparison", "incomplete")),
    "uncertainty": lambda: rendered(result("uncertainty")),
    "part of a budget": lambda: rendered(results("uncertainty", *NO_TIN_BUDGET)[0]),
    "as received": lambda: rendered(argon_to_aluminium(), letterhead=SHORT),
    "a PRT as received": lambda: rendered(worn_prt(), "both", letterhead=SHORT),
    "silver": lambda: rendered(result("silver"), "both"),
    "replacement": lambda: rendered(
        with_details(result("uncertainty"), customer=AWKWARD, model=AWKWARD, interval_months=12),
        replaces=Replacement(number="2026-0007", reason=AWKWARD),
    ),
    "nothing": lambda: rendered(
        Result(serial="", procedure="ITS-90", verdict="incomplete"),
        letterhead=Letterhead(country="DE"),
    ),
}
each_document = pytest.mark.parametrize("name", DOCUMENTS)


@cache
def document(name):
    return DOCUMENTS[name]()


def tree(name):
    return etree.fromstring(document(name).dcc)


@cache
def schema():
    files = {path.parts[-2:]: path for path in Path(SCHEMAS).rglob("*.xsd")}

    class Local(etree.Resolver):
        def resolve(self, url, _, context):
            return self.resolve_filename(str(files[Path(url).parts[-2:]]), context)

    parser = etree.XMLParser(no_network=True)
    parser.resolvers.add(Local())
    return etree.XMLSchema(etree.parse(str(files["dcc", "v3.3.0.xsd"]), parser))


@needs_schemas
@each_document
def test_the_schema_accepts_it(name):
    schema().assertValid(tree(name))


@needs_schemas
def test_the_schema_can_refuse():
    assert not schema().validate(
        etree.fromstring(document("silver").dcc.replace(b"3.3.0", b"3.1.1"))
    )


def test_ptbs_schematron_rules_find_no_error(tmp_path):
    pytest.importorskip("dcclib", reason="dcclib has no release for this Python")
    from dcclib.validation import SchematronValidator

    validator = SchematronValidator.for_dcc()
    for name in DOCUMENTS:
        (path := tmp_path / "dcc.xml").write_bytes(document(name).dcc)
        report = validator.validate_file(str(path))
        findings = [*report.failed_assertions, *report.successful_reports]
        assert [each.text for each in findings if each.role == "error"] == [], name


def values_under(data, key):
    if isinstance(data, dict):
        for name, item in data.items():
            yield from [item] if name.endswith(key) else values_under(item, key)
    elif isinstance(data, list):
        for item in data:
            yield from values_under(item, key)


@needs_schemas
def test_ptbs_client_reads_back_the_numbers_of_the_json(tmp_path):
    from dcc_json_toolkit import DccSchema

    (path := tmp_path / "dcc.xml").write_bytes(document("uncertainty").dcc)
    client = DccSchema("3.3.0", no_cache=True, schema_url=str(Path(SCHEMAS, "dcc", "v3.3.0.xsd")))
    (measurements,) = values_under(client.to_dict(str(path)), "measurementResult")
    (data,) = json.loads(document("uncertainty").result_json)["results"]
    for calibration, measurement in zip(data["calibrations"], measurements[:-1], strict=True):
        singles = {
            real.get("si:label"): real["si:value"] for real in values_under(measurement, ":real")
        }
        columns = list(values_under(measurement, "valueXMLList"))
        (fit,) = (fit for fit in calibration["fits"] if fit["certified"])
        assert singles["R(TPW)"] == calibration["r_tpw_ohm"]
        assert {"a": singles["a8"], "b": singles["b8"]} == fit["coefficients"]
        for key in ("t90_k", "w", "expanded_uncertainty_mk"):
            assert [point[key] for point in calibration["points"][1:]] in columns


@each_document
def test_every_unit_is_d_si_and_every_column_is_whole(name):
    assert all(
        DsiUnit(unit).valid
        for unit in find(tree(name), "//si:unit/text() | //si:unitXMLList/text()")
    )
    for table in find(tree(name), "//dcc:list[.//si:valueXMLList]"):
        columns = find(
            table, ".//*[contains(name(), 'value') or contains(name(), 'Factor')]/text()"
        )
        assert len({len(column.split()) for column in columns}) == 1
    assert b"nan" not in document(name).dcc.split()


def test_each_value_has_the_unit_that_it_is_in():
    def quantity(name, title):
        real = find(
            tree(name), f"//dcc:quantity[dcc:name/*='{title}']/*[starts-with(name(), 'si')]"
        )[0]
        return floats(real, "*[starts-with(name(), 'si:value')]")[0], find(
            real, "*[starts-with(name(), 'si:unit')]"
        )[0].text

    def near(value):
        return pytest.approx(value, rel=0.03)

    assert quantity("uncertainty", "Temperature") == (near(294.45), r"\kelvin")
    assert quantity("uncertainty", "Relative humidity") == (near(0.45), r"\one")
    assert quantity("uncertainty", "R(TPW)") == (near(25.5), r"\ohm")
    assert quantity("uncertainty", "T90") == (near(505.078), r"\kelvin")
    assert quantity("uncertainty", "W") == (near(1.8926), r"\one")
    assert quantity("uncertainty", "Measuring current") == (1, r"\milli\ampere")
    assert quantity("uncertainty", "Self-heating at the TPW, at 1 mA") == (
        near(0.92),
        r"\milli\kelvin",
    )
    assert quantity("verification", "Insulation resistance")[1] == r"\mega\ohm"


def test_an_uncertainty_is_in_the_unit_of_its_value():
    numbers = dcc_numbers(document("uncertainty").dcc)
    zinc_per_mk, water_per_mk = 3.495367e-6, 3.988528e-6  # dWr/dT, from the scale's function
    u_zinc, u_water = (numbers["zero-power", "U", point] for point in ("Zn", "TPW"))
    assert numbers["zero-power", "U(W)", "Zn"] == pytest.approx(u_zinc * zinc_per_mk, rel=1e-6)
    u_ohm = floats(tree("uncertainty"), "//si:real[si:label='R(TPW)']//si:valueExpandedMU")[0]
    assert u_ohm == pytest.approx(u_water * water_per_mk * 25.525, rel=1e-4)


def test_a_point_with_no_budget_gets_no_uncertainty():
    numbers = dcc_numbers(document("part of a budget").dcc)
    assert ("zero-power", "U(W)", "Zn") in numbers and ("zero-power", "W", "Sn") in numbers
    assert ("zero-power", "U(W)", "Sn") not in numbers


@pytest.mark.parametrize(
    ("name", "stated"), [("verification", ["pass"]), ("notice", ["fail"]), ("draft", [])]
)
def test_conformity_is_the_verdict(name, stated):
    assert find(tree(name), "//dcc:statement/dcc:conformity/text()") == stated


def test_a_users_text_stays_text():
    assert find(tree("replacement"), "string(//dcc:customer/dcc:name/*)") == '<b>&"Müller"'
    assert find(tree("replacement"), "string(//dcc:replacedUniqueIdentifier)") == "2026-0007"


def test_a_standards_range_and_uncertainty_are_stated():
    row = {"Name": "F-1", "Kind": "bridge", "Uncertainty": "0.3 ppm", "k": 2, "Range": "0 to 4"}
    made = reduced(Sprt().cells("Ga"), {"Bridge": "F-1"}, Standards=[row])
    said = b"; point, value or range: 0 to 4; uncertainty: 0.3 ppm (k = 2)<"
    assert said in rendered(made, "en").dcc


def test_no_country_is_guessed():
    unknown = rendered(result("uncertainty"), letterhead=replace(Letterhead(), table_step_k=100))
    assert find(etree.fromstring(unknown.dcc), "string(//dcc:countryCodeISO3166_1)") == "ZZ"
