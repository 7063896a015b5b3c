"""The layouts of bridges' logs that a lab remembers."""

from dataclasses import replace
from pathlib import Path

from sprtcal.errors import ArgumentError
from sprtcal.lab.editing import KeyPath, with_settings
from sprtcal.lab.folder import SETTINGS_FILE
from sprtcal.lab.log_layouts import LAYOUTS_TABLE, LogLayout
from sprtcal.lab.model import Lab
from sprtcal.lab.settings import read_settings
from sprtcal.sheets.names import name_key
from sprtcal.text import message
from sprtcal.workflow.files import read_file


def layout_name(lab: Lab, name: str) -> str:
    """Return the name under which the lab knows a layout, or nothing."""
    return next((known for known in lab.log_layouts if name_key(known) == name_key(name)), "")


def completed(layout: LogLayout, lab: Lab, name: str) -> LogLayout:
    """Return `layout` with what the lab remembers under `name`, if one is given."""
    if not name:
        return layout
    if not (known := layout_name(lab, name)):
        names = list(lab.log_layouts) or ["–"]
        raise ArgumentError(message("log_files.no_such_layout", name=name, names=names))
    return layout.over(lab.log_layouts[known])


def remembering(layout: LogLayout, lab: Lab, name: str) -> tuple[Path, bytes]:
    """Return the lab's `lab.toml`, and what it becomes with the layout added.

    A channel is remembered only for a thermometer of the lab's own: the next job's is another.
    """
    if lab.folder is None:
        raise ArgumentError(message("log_files.no_lab"))
    path, own = lab.folder / SETTINGS_FILE, {*map(name_key, lab.dialect.known_serials)}
    lasting = (
        f"{channel}={serial}" if serial else channel
        for channel, serial in layout.serials().items()
        if not serial or name_key(serial) in own
    )
    layout, data = replace(layout, channels=tuple(lasting)), read_file(path)
    if not layout.given():
        raise ArgumentError(message("log_files.nothing_to_remember"))
    if known := layout_name(lab, name):
        if lab.log_layouts[known] != layout:
            raise ArgumentError(message("log_files.layout_taken", name=known))
        return path, data
    changes: dict[KeyPath, object] = {
        (LAYOUTS_TABLE, name.strip(), key): list(value) if key == "channels" else value
        for key, value in layout.given().items()
    }
    data = with_settings(data, str(path), changes)
    read_settings(data, str(path))
    return path, data
