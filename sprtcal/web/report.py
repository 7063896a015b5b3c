"""What a page says of a result, as the sections of a document."""

from sprtcal.acceptance.model import Result
from sprtcal.documents.content.ratios import ratio_blocks
from sprtcal.documents.content.wording import phrase
from sprtcal.text import Language, message
from sprtcal.web.blocks import Section, sections
from sprtcal.workflow import reports


def result_sections(result: Result, language: Language) -> list[Section]:
    """Return what `sprtcal reduce` shows, with the step to W and the diagnostic plots."""
    found = sections(reports.full_report(result, language))
    for section in found:
        if section.title == phrase("certificate.corrections"):
            section.blocks.extend(ratio_blocks(result))
    plots = reports.diagnostics_report(result, language)
    return [*found, Section(message("reports.diagnostics"), plots)]
