"""The results workbook: the tables of results, then live formulas that redo the arithmetic."""

from collections.abc import Sequence

from sprtcal.acceptance.model import Result
from sprtcal.documents.spreadsheet import xlsx_bytes
from sprtcal.documents.workbook.results import result_sheets
from sprtcal.documents.workbook.working import working_sheets
from sprtcal.text import Language


def results_workbook(results: Sequence[Result], language: Language = "en") -> bytes:
    """Return one workbook for all the results. They are numbered, since a serial may recur."""
    return xlsx_bytes([*result_sheets(results, language), *working_sheets(results, language)])
