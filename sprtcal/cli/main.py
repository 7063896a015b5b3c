"""The `sprtcal` command. Each subcommand's module is loaded only when it is asked for."""

import importlib
from typing import Any

import click

from sprtcal._version import VERSION
from sprtcal.cli import console
from sprtcal.cli.code_page import spell_out_what_is_lacking
from sprtcal.cli.loading import lasting_imports
from sprtcal.errors import SprtcalError

# In the order of a day's work: each command, and its module in this folder.
_MODULES = {
    "init": "init",
    "import": "importing",
    "template": "template",
    "add-log": "add_log",
    "reduce": "reduce",
    "certify": "certify",
    "approve": "certify",
    "table": "table",
    "convert": "convert",
    "history": "history",
    "control": "control",
    "compare": "compare",
    "reprint": "records",
    "amend": "records",
    "withdraw": "records",
    "recall": "recall",
    "audit": "audit",
    "props": "props",
    "serve": "serve",
    "validate": "validate",
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_MODULES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _MODULES:
            return None
        with lasting_imports():
            module = importlib.import_module(f"sprtcal.cli.{_MODULES[cmd_name]}")
        commands = (each for each in vars(module).values() if isinstance(each, click.Command))
        return next(command for command in commands if command.name == cmd_name)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except SprtcalError as error:
            console.error(error)
            ctx.exit(console.BAD_INPUT)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(VERSION, prog_name="sprtcal")
def main() -> None:
    """From an SPRT's readings in a spreadsheet to its ITS-90 or JJG 350 certificate.

    Exit status: 0 all well; 1 a verdict of fail or incomplete, or a fault found by an audit or a
    validation; 2 bad input. Set SPRTCAL_LANGUAGE to zh or en to choose the messages' language.
    """
    spell_out_what_is_lacking()
