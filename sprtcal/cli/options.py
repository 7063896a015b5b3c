"""The kinds of argument, and the options, that several commands take."""

from pathlib import Path
from typing import get_args

import click

from sprtcal.text import DocumentLanguage

FILE = click.Path(dir_okay=False, path_type=Path)
FOLDER = click.Path(file_okay=False, path_type=Path)
FILE_OR_FOLDER = click.Path(path_type=Path)
LANGUAGE = click.Choice(get_args(DocumentLanguage))

runs_argument = click.argument(
    "runs", nargs=-1, required=True, type=FILE_OR_FOLDER, metavar="RUN..."
)
lab_option = click.option(
    "--lab",
    "lab_folder",
    type=FILE_OR_FOLDER,
    metavar="DIR",
    help="The lab folder. Default: the nearest lab.toml above the run file or the working folder.",
)
skip_outside_option = click.option(
    "--skip-outside", is_flag=True, help="Leave a row of --file blank if it is out of range."
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON, for a program.")
language_option = click.option("--language", type=LANGUAGE, help="The documents' language.")
