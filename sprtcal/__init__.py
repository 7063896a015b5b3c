"""Calibration of standard platinum resistance thermometers on the ITS-90.

The public names are those in `__all__`, `sprtcal.its90`, `sprtcal.cvd` and `sprtcal.properties`.
Each loads what it needs when it is first used, so importing `sprtcal` costs nothing.
"""

import importlib
from typing import TYPE_CHECKING, Any

from sprtcal._version import VERSION as __version__
from sprtcal.errors import InputError, OutOfRangeError, SprtcalError

if TYPE_CHECKING:
    from sprtcal import cvd, its90, properties
    from sprtcal.documents.reports.result_tables import frames
    from sprtcal.workflow.issuing.certify import certify
    from sprtcal.workflow.reduction import reduce

__all__ = [
    "InputError",
    "OutOfRangeError",
    "SprtcalError",
    "__version__",
    "certify",
    "cvd",
    "frames",
    "its90",
    "properties",
    "reduce",
]

_HOMES = {
    "certify": "workflow.issuing.certify",
    "frames": "documents.reports.result_tables",
    "reduce": "workflow.reduction",
}


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(importlib.import_module(f"sprtcal.{_HOMES[name]}"), name)
    if name in __all__:
        return importlib.import_module(f"sprtcal.{name}")
    raise AttributeError(f"module 'sprtcal' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
