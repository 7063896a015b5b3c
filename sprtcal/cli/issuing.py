"""What `certify`, `approve` and `amend` share: options, the passphrase, and telling the outcome."""

from collections.abc import Collection, Iterable
from typing import TYPE_CHECKING

import click

from sprtcal.cli import console
from sprtcal.cli.options import FOLDER
from sprtcal.errors import ArgumentError, Caution
from sprtcal.text import message

if TYPE_CHECKING:
    from sprtcal.lab.model import Lab
    from sprtcal.workflow.issuing.model import Document, Outcome

out_option = click.option(
    "--out", type=FOLDER, metavar="DIR", help="Put the files here too; a draft's, only here."
)
by_option = click.option("--by", default="", metavar="NAME", help="Your name, for the record.")
accept_option = click.option(
    "--accept",
    multiple=True,
    metavar="CHECK",
    help="In a calibration, override a check that says 'repeat'. May be given several times.",
)


def passphrase_for(lab: "Lab", *, approving: bool = False) -> str | None:
    """Ask for the signing key's passphrase, if this step signs and the environment lacks it."""
    from sprtcal.workflow.issuing.rendering import PASSPHRASE_VARIABLE, needs_passphrase

    if not needs_passphrase(lab, approving=approving):
        return None
    question = console.worded(message("issue.passphrase"))
    try:
        return str(click.prompt(question, "", hide_input=True, show_default=False, err=True))
    except click.Abort:
        raise ArgumentError(message("issue.no_passphrase", name=PASSPHRASE_VARIABLE)) from None


def tell(
    outcome: "Outcome", *, as_json: bool, recorded: bool = True, told: Collection[Caution] = ()
) -> int:
    """Say what became of one thermometer, but for the warnings `told`; return its exit status."""
    from sprtcal.documents.certificate.sections.checks import findings
    from sprtcal.documents.layout.wording import worded
    from sprtcal.workflow.issuing.certify import headline
    from sprtcal.workflow.reports import warnings_beside_findings

    result, document = outcome.result, outcome.document
    own = result.warnings if outcome.refusal else warnings_beside_findings(result)
    for warning in dict.fromkeys((*own, *(document.warnings if document else ()))):
        if warning not in told:
            console.warn(warning, result.serial)
    if outcome.refusal:
        console.error(outcome.refusal)
        return console.BAD_INPUT
    write = console.note if as_json or not document else console.show
    write(headline(outcome, recorded=recorded))
    for finding in findings(result) if result.verdict != "pass" else ():
        console.note(f"  - {worded(finding, console.language())}")
    if document and not as_json:
        paths = filter(None, (document.pdf, document.dcc, document.record))
        console.show("\n".join(f"  {path}" for path in paths))
    return console.ALL_WELL if result.verdict == "pass" else console.FAULT_FOUND


def show_documents(documents: Iterable["Document"]) -> None:
    """Print the documents as JSON."""
    listed = [
        {
            "serial": document.serial,
            "kind": document.kind,
            "number": document.number,
            "pdf": str(document.pdf),
            "dcc": str(document.dcc),
            "record": str(document.record) if document.record else None,
            **({"submission": document.submission} if document.submission else {}),
        }
        for document in documents
    ]
    console.show_json({"format": 1, "documents": listed})
