"""Calibration of standard platinum resistance thermometers on the ITS-90."""

from sprtcal._version import VERSION as __version__
from sprtcal.errors import SprtcalError

__all__ = ["SprtcalError", "__version__"]
