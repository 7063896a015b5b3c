"""Text and plots on the page: nothing lost, nothing outside the margins, no missing glyph."""

import datetime as dt
import io
import math
from dataclasses import replace
from random import Random
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image
from pypdf import PdfReader

from sprtcal.documents.certificate.description import describe
from sprtcal.documents.certificate.issue import Replacement
from sprtcal.documents.certificate.pdf_pages import add_cover
from sprtcal.documents.certificate.sections.curve_plots import deviation_plot, uncertainty_plot
from sprtcal.documents.layout.blocks import Column, Heading, Listing, Paragraph, Table
from sprtcal.documents.layout.pdf.flow import add_blocks
from sprtcal.documents.layout.pdf.fonts import text_width
from sprtcal.documents.layout.pdf.lines import Style, unbroken, wrapped
from sprtcal.documents.layout.pdf.pages import Pager
from sprtcal.documents.layout.pdf.report import report_pdf
from sprtcal.documents.layout.plots.drawing import plot_svg
from sprtcal.documents.layout.plots.plot import Axis, Plot, Series
from sprtcal.documents.layout.shapes import Label
from sprtcal.errors import SprtcalError
from tests.documents.certificate.samples import (
    LETTERHEAD,
    issue_for,
    pages_of,
    printed,
    rendered,
    result,
    squeezed,
    text_of,
    with_details,
)

WIDTH, HEIGHT = 480, 700


def lines_of(text, width):
    return wrapped(unbroken(text, "en", Style(10)), width)


def labels_of(page):
    return [(top, s) for top, strip in page for s in strip.shapes if isinstance(s, Label)]


@settings(derandomize=True, deadline=None, max_examples=150)
@given(st.text("aW1 .(),%K\n温度，。（）“”", max_size=120), st.floats(12, 200))
def test_wrapping_loses_nothing_and_keeps_to_the_width(text, width):
    lines = lines_of(text, width)
    assert squeezed("".join(line.text for line in lines)) == squeezed(text)
    assert all(line.width <= width + 0.02 for line in lines)


@pytest.mark.parametrize("width", range(70, 130, 7))
def test_lines_break_by_the_rules_of_both_scripts(width):
    lines = [
        line.text
        for line in lines_of("温度（水三相点），为 273.16 K。Keep words whole；" * 4, width)
    ]
    assert not any(line[0] in "），。；" or line[-1] == "（" for line in lines)
    assert [sum(line.count(kept) for line in lines) for kept in ("273.16 K", "words")] == [4, 4]


@pytest.mark.parametrize("language", ["en", "zh"])
def test_any_customers_name_prints_as_typed(language):
    name = "<b>R&D</b> {0} 25 Ω µA 20 °C Dvořák Ωμέγα Москва 深圳 한국 𠂇 𠮷"
    assert name in printed(with_details(result("uncertainty"), customer=name), language)


@pytest.mark.parametrize("style", ["body", "strong"])
def test_more_characters_than_one_embedded_font_holds_print_as_typed(style):
    latin = [chr(code) for code in (*range(0xC0, 0x17F), *range(0x410, 0x450), *range(33, 127))]
    characters = latin + [chr(code) for code in range(0x4E00, 0x4E00 + 700)]
    Random(90).shuffle(characters)
    text = "".join(characters)
    pdf = report_pdf("T", [Paragraph(text, style), Paragraph("Plain 1\xa0K", style)], "zh")
    assert text + "Plain1K" in squeezed(text_of(pdf))


@pytest.mark.parametrize(("character", "code"), [("𪚥", "2A6A5"), ("🌡", "1F321"), ("ع", "0639")])
def test_a_character_that_no_font_has_is_refused(character, code):
    with pytest.raises(SprtcalError, match=rf"U\+{code}.*Acme"):
        rendered(with_details(result("uncertainty"), customer=f"Acme {character}"))


def test_characters_with_no_ink_are_not_missing_glyphs():
    pdf = report_pdf("T", [Paragraph("\ufeffRe\u0301\u200bsume\tx\r\ny\x00")], "en")
    assert "Résume x y" in text_of(pdf)


def test_a_cell_whose_text_has_no_width_is_still_drawn():
    assert "\u0301" in text_of(report_pdf("T", [Table([Column("Model")], [["\u0301"]])], "en"))


@pytest.mark.parametrize("word", ["W", "鑫", "word "])
def test_the_longest_texts_stay_within_the_page(word):
    name, essay = (word * 200)[:200], (word * 2000)[:2000]
    people = dict.fromkeys(("customer", "model", "operator", "approver", "place"), name)
    subject = with_details(result("silver"), remarks=essay, customer_address=essay, **people)
    subject = replace(
        subject, serial=name, exclusions=(replace(subject.exclusions[0], reason=essay),)
    )
    issue = issue_for(
        subject,
        "both",
        letterhead=replace(LETTERHEAD, name=name, address=name, table_step_k=100),
        replaces=Replacement(number=name, reason=essay, changes=(("Remarks", essay, essay),)),
    )
    content, pager = describe(subject, issue), Pager(HEIGHT)
    add_cover(pager, content.cover, WIDTH, "both")
    add_blocks(pager, content.blocks, WIDTH, "both")
    labels = [each for page in pager.pages() for each in labels_of(page) if not each[1].angle]
    for top, label in labels:
        width = text_width(label.text, label.size, label.bold)
        left = label.x - label.anchor * width
        assert left >= -0.1 and left + width <= WIDTH + 0.1 and 0 < top + label.y <= HEIGHT, label
    typed = squeezed(6 * essay + 9 * name)
    assert sum(label.text.count(word[0]) for _, label in labels) >= typed.count(word[0])


@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_a_full_cover_in_two_languages_is_one_page(paper):
    subject = with_details(
        result("jjg350_comparison", "fail"),
        customer=("Precision Thermometry 精密温度计量 " * 9)[:200],
        customer_address="1 Example Road",
        order_number="PO-7",
        date_received=dt.date(2026, 2, 9),
    )
    logo = io.BytesIO()
    Image.new("RGB", (300, 100)).save(logo, "PNG")
    letterhead = replace(LETTERHEAD, paper=paper, logo=logo.getvalue(), telephone="010-00000000")
    replaces = Replacement(number="2026-0007", reason="Typo")
    cover, *_ = pages_of(rendered(subject, "both", letterhead=letterhead, replaces=replaces).pdf)
    assert all(each in cover for each in ("Approved by", "Date of issue", "Tel.: 010"))


@pytest.mark.parametrize("filling", range(36, 42))
@pytest.mark.parametrize(
    "block",
    [
        Table([Column("Title")], [["cell"]] * 60),
        Listing(["Title"], [["cell"]] * 2000),
        Paragraph("cell " * 99),
    ],
    ids=["table", "listing", "paragraph"],
)
def test_a_heading_is_never_left_at_the_foot_of_a_page(filling, block):
    pager = Pager(HEIGHT)
    add_blocks(pager, [*[Paragraph("x")] * filling, Heading("Head"), block], WIDTH, "en")
    pages = [" ".join(label.text for _, label in labels_of(page)) for page in pager.pages()]
    assert all("cell" in page for page in pages if "Head" in page)
    assert isinstance(block, Paragraph) or all("Title" in page for page in pages if "cell" in page)


def test_a_listing_keeps_every_row_in_order_across_panels_and_pages():
    rows = [[f"r{count}"] for count in range(3001)]
    pages = pages_of(report_pdf("T", [Heading("Long"), Listing(["n"], rows)], "en"))
    assert [[word] for word in " ".join(pages).split() if word[0] == "r"] == rows
    assert "Long (continued)" in pages[1]


@pytest.mark.parametrize(
    ("paper", "inches"), [("A4", (210 / 25.4, 297 / 25.4)), ("Letter", (8.5, 11))]
)
def test_the_paper(paper, inches):
    pdf = rendered(result("uncertainty"), letterhead=replace(LETTERHEAD, paper=paper)).pdf
    box = PdfReader(io.BytesIO(pdf)).pages[-1].mediabox
    assert (box.width / 72, box.height / 72) == pytest.approx(inches, abs=1e-3)


def test_the_deviation_plot_passes_through_the_points_that_were_fitted():
    curve, measured = deviation_plot(result("uncertainty").calibrations[0], "en").series
    assert measured.names == ["TPW", "Sn", "Zn"]
    zinc = result("uncertainty").calibrations[0].point("Zn")
    expected = (zinc.w - 2.56891730) * 1e6  # Wr(Zn): ITS-90, Table 1
    assert (curve.y[-1], measured.y[-1]) == pytest.approx((expected, expected), abs=0.01)


def test_there_is_no_uncertainty_plot_without_a_budget():
    assert uncertainty_plot(result("long_stem").calibrations[0], "en") is None
    assert uncertainty_plot(result("uncertainty").calibrations[0], "en").series[0].y[-1] > 0.9


@pytest.mark.parametrize(
    "y", [[], [0, 0, 0], [5, 5, 5], [1, math.nan, 3], [1e-9, 2e-9, -1e-9], [1, 1e9, 2]]
)
def test_any_values_give_an_svg_with_its_points_inside_it(y):
    series = Series(x=range(len(y)), y=y, label="<a>&", style="joined", names=["<i>"] * len(y))
    svg = ElementTree.fromstring(
        plot_svg(Plot(title="<t>", x=Axis(label="x"), y=Axis(label="y"), series=[series]))
    )
    _, _, width, height = map(float, svg.get("viewBox").split())
    dots = svg.findall("{*}circle")
    assert len(dots) == sum(map(math.isfinite, y)) + 1  # and one in the legend
    assert all(0 < float(d.get("cx")) < width and 0 < float(d.get("cy")) < height for d in dots)
    assert {"<t>", "<a>&"} <= {text.text for text in svg.findall("{*}text")}


@pytest.mark.parametrize("language", ["en", "zh", "both"])
def test_the_widest_hash_stands_on_one_line_of_the_record(language):
    record = rendered(result("silver"), language, preceding_hash="bd" * 32).record
    assert "bd" * 32 in pages_of(record)[-1]
