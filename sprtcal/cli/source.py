"""What `table` and `convert` share: SOURCE, and the options that choose within it."""

import functools
from collections.abc import Callable
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from sprtcal.cli import console
from sprtcal.cli.options import lab_option

if TYPE_CHECKING:
    from sprtcal.documents.tables.source import Source
    from sprtcal.lab.model import Lab

unit_option = click.option(
    "--unit",
    type=click.Choice(["K", "C", "F"], case_sensitive=False),
    default="K",
    metavar="K|C|F",
    help="Of temperatures. Default: K.",
)

_OPTIONS = (
    click.argument("source"),
    click.option("--serial", help="Which thermometer, where the source holds several."),
    click.option(
        "--basis",
        type=click.Choice(["at-current", "zero-power"], case_sensitive=False),
        help="Default: the one that leads in the source.",
    ),
    click.option(
        "--subrange",
        "subranges",
        type=int,
        multiple=True,
        metavar="N",
        help="Use only this certified subrange. May be repeated.",
    ),
    click.option(
        "--r-tpw",
        "r_tpw_ohm",
        type=float,
        metavar="OHMS",
        help="Your own R(TPW), on the same basis, in place of the calibration's.",
    ),
    lab_option,
)


@dataclass(frozen=True, slots=True)
class SourceOptions:
    """SOURCE and its options, as typed."""

    source: str
    serial: str | None
    basis: str | None
    subranges: tuple[int, ...]
    r_tpw_ohm: float | None
    lab_folder: Path | None

    def open(self) -> tuple["Lab", "Source"]:
        """Return the lab, and the calibration that is meant."""
        from sprtcal.workflow.use.sources import SourceChoice, lab_for, open_source

        lab = lab_for(self.source, self.lab_folder)
        choice = SourceChoice(
            serial=self.serial, basis=self.basis, subranges=self.subranges, r_tpw_ohm=self.r_tpw_ohm
        )
        return lab, open_source(self.source, lab, choice)


def source_options(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command these options, gathered into its first parameter."""

    @functools.wraps(command)
    def gathered(**values: Any) -> None:
        options = SourceOptions(*(values.pop(field.name) for field in fields(SourceOptions)))
        command(options, **values)

    decorated: Callable[..., None] = gathered
    for option in reversed(_OPTIONS):
        decorated = option(decorated)
    return decorated


def describe(source: "Source", show: Callable[[object], None]) -> None:
    """Show the warnings, and say which calibration is used."""
    for warning in source.warnings:
        console.warn(warning)
    for sentence in source.statement():
        show(sentence)
