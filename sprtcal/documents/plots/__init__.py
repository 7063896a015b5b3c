"""Plots that need no plotting library: described once, and drawn in a PDF or as SVG."""

from sprtcal.documents.plots.calibration import deviation_plot, uncertainty_plot
from sprtcal.documents.plots.model import Axis, Plot, Series
from sprtcal.documents.plots.svg import plot_svg

__all__ = ["Axis", "Plot", "Series", "deviation_plot", "plot_svg", "uncertainty_plot"]
