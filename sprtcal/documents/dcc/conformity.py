"""The checks, each as a quantity with its limits and its conformity."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from sprtcal.acceptance.model import Check, Result
from sprtcal.documents.content.checks import check_title, outcome, stated_checks
from sprtcal.documents.content.points import self_heating_label, zero_power_label
from sprtcal.documents.content.wording import Phrase, phrase
from sprtcal.documents.dcc.elements import Writer, group, leaf, node, real


def thermometer_results(write: Writer, result: Result) -> Iterator[Element]:
    """Yield the `dcc:result` elements that belong to neither basis."""
    heating = (
        (self_heating_label(result), result.self_heating_mk, "mK"),
        (zero_power_label(result), result.zero_power_r_tpw_ohm, "Ω"),
    )
    known = [write.quantity(name, real(v, unit)) for name, v, unit in heating if v is not None]
    if known:
        name = phrase("checks.self-heating")
        yield write.named("result", name, node("data", *known), ref_type="sprtcal_selfHeating")
    checks = [_check(write, result, check) for check in stated_checks(result)]
    data = write.data(checks, otherwise=phrase("checks.not_assessed"))
    yield write.named("result", phrase("certificate.checks"), data, ref_type="sprtcal_checks")


def _check(write: Writer, result: Result, check: Check) -> Element:
    limits = (
        write.quantity(
            phrase(f"dcc.{end.lower()}"),
            real(limit, check.unit),
            ref_type=f"basic_acceptanceLimit{end}",
        )
        for end, limit in (("Lower", check.lower), ("Upper", check.upper))
        if limit is not None
    )
    conformity = node(
        "metaData",
        leaf("norm", result.procedure),
        leaf("reference", check.clause),
        write.text("declaration", outcome(check)),
        leaf("conformity", check.status if check.status in ("pass", "fail") else None),
        group("data", limits),
        refType="basic_conformity",
    )
    unmeasured = write.text("noQuantity", outcome(check))
    return write.quantity(
        check_title(check),
        write.text("description", Phrase(check.note, check.note_zh)),
        unmeasured if check.value is None else real(check.value, check.unit, check.id),
        node("measurementMetaData", conformity),
    )
