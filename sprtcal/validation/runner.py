"""Run every case on this installation, and write the report."""

import datetime as dt
import importlib
import math
import platform
import re
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

from sprtcal._version import VERSION
from sprtcal.errors import SprtcalError
from sprtcal.text import DocumentLanguage, message
from sprtcal.validation.case import (
    Breakdown,
    Case,
    CaseOutcome,
    Decision,
    Finding,
    Installation,
    Topic,
    Validation,
    unless_raised,
)
from sprtcal.validation.report import validation_pdf
from sprtcal.workflow.files import require_expendable, require_suffix, write_file

# Each topic is titled by the catalogue's `validation.topic_<name>`, and has a module in `topics/`.
TOPICS = (
    "scale",
    "worked_runs",
    "limits",
    "prt",
    "control_charts",
    "comparisons",
    "moist_air",
    "argon",
    "potassium",
)
_MODULES = {"scale": "its90_scale", "limits": "acceptance_limits"}


def validate(
    out: Path | None, language: DocumentLanguage, folder: Path = Path()
) -> tuple[Validation, Path]:
    """Run the cases and write the report, whatever they show. Return both.

    With no `out`, the report gets a name of its own in `folder`.
    """
    if out:
        require_suffix(out, ".pdf")
        require_expendable(out)
    validation = Validation(
        installation=_installation(),
        time=dt.datetime.now().astimezone().replace(microsecond=0),
        topics=tuple(_topic(name) for name in TOPICS),
    )
    path = out or folder / f"sprtcal-{VERSION}-validation-{validation.time.date()}.pdf"
    return validation, write_file(path, validation_pdf(validation, language))


def _topic(name: str) -> Topic:
    findings = unless_raised(message("validation.rest_of_topic"), "", _findings(name))
    return Topic(name, tuple(map(_outcome, findings)))


def _findings(topic: str) -> Iterator[Finding]:
    yield from importlib.import_module(f"{__package__}.topics.{_MODULES.get(topic, topic)}").cases()


def _outcome(finding: Finding) -> CaseOutcome:
    if isinstance(finding, Decision):
        return CaseOutcome(
            name=finding.name,
            source=finding.source,
            expected=finding.expected,
            obtained=finding.obtained,
            passed=finding.obtained == finding.expected,
        )
    if isinstance(finding, Breakdown):
        return _broken(finding)
    try:
        return _compared(finding)
    except (ArithmeticError, LookupError, TypeError, ValueError) as error:  # not a column at all
        return _broken(Breakdown(name=finding.name, source=finding.source, error=error))


def _compared(case: Case) -> CaseOutcome:
    worst = case.worst()
    return CaseOutcome(
        name=case.name,
        source=case.source,
        values=case.rows,
        at=worst.label,
        expected=worst.expected if math.isfinite(worst.expected) else None,
        obtained=worst.obtained if math.isfinite(worst.obtained) else None,
        tolerance=worst.tolerance if math.isfinite(worst.tolerance) else None,
        unit=case.unit,
        passed=worst.passed,
    )


def _broken(breakdown: Breakdown) -> CaseOutcome:
    error = breakdown.error
    cause = error if isinstance(error, SprtcalError) else f"{type(error).__name__}: {error}"
    return CaseOutcome(name=breakdown.name, source=breakdown.source, passed=False, cause=cause)


def _installation() -> Installation:
    return Installation(
        version=VERSION,
        python=f"{platform.python_implementation()} {platform.python_version()}",
        platform=platform.platform(),
        computer=platform.node(),
        libraries={name: _version(name) for name in _libraries()},
    )


def _libraries() -> list[str]:
    """Return those that every installation needs, as the package itself declares them."""
    try:
        requirements = metadata.requires("sprtcal") or []
    except metadata.PackageNotFoundError:  # run from a folder, and never installed
        return ["numpy"]
    return [re.split(r"[^\w.-]", line)[0] for line in requirements if "extra ==" not in line]


def _version(library: str) -> str | None:
    try:
        return metadata.version(library)
    except metadata.PackageNotFoundError:
        return None
