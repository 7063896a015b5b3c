"""How a document names a basis, so that its reader cannot take one for the other."""

from sprtcal.acceptance.model import Result
from sprtcal.documents.content import values
from sprtcal.documents.content.wording import Phrase, phrase
from sprtcal.reduction.model import Calibration


def basis_name(result: Result, calibration: Calibration) -> Phrase:
    """Return the basis with its current, if there was just one."""
    if calibration.basis == "zero-power":
        return beside_regulation(result, phrase("certificate.zero_power"))
    currents = {values.current(point.current_ma) for point in calibration.points}
    if len(currents) == 1 and values.NONE not in currents:
        return phrase("certificate.at_current", current=currents.pop())
    return phrase("certificate.at_currents")


def beside_regulation(result: Result, text: Phrase) -> Phrase:
    """Mark a zero-power value as an extra, under a regulation whose results stand at a current."""
    if result.reporting.regulation and result.method.basis == "at-current":
        return phrase("certificate.outside", text=text, procedure=result.procedure)
    return text
