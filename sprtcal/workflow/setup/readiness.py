"""What a lab still lacks for a proper certificate."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from sprtcal.lab.model import Lab
from sprtcal.text import Message, message
from sprtcal.workflow.setup.starter import has_starter


class Lack(NamedTuple):
    """One thing to set up: the page for it, and the part of that page."""

    text: Message
    page: Literal["settings", "standards"]
    part: str


def lacks(lab: Lab, *, has_issued: bool) -> Iterator[Lack]:
    """Yield each. Once a lab has issued, it may well keep its standards in its run files."""
    head, standing = lab.letterhead, lab.standing
    if not (head.address or head.address_zh):
        yield Lack(message("settings.lacks_address"), "settings", "lab")
    if not head.country:
        yield Lack(message("settings.lacks_country"), "settings", "lab")
    references = [each for each in standing.thermometers if each.role == "reference"]
    if not (standing.standards or references or has_issued):
        yield Lack(message("settings.lacks_standards"), "standards", "standards")
    if names := [each.name for each in standing.standards if not each.certificate_number]:
        cause = message("settings.lacks_certificates", names=list(dict.fromkeys(names)))
        yield Lack(cause, "standards", "standards")
    if names := [each.serial for each in references if each.curves and not each.certificate_number]:
        yield Lack(message("settings.lacks_certificates", names=names), "standards", "thermometers")
    if not (standing.budget or has_issued):
        yield Lack(message("settings.lacks_budget"), "standards", "uncertainty")
    if lab.folder and not has_starter(lab.folder):
        yield Lack(message("settings.lacks_starter"), "settings", "starter")
