"""What the charts share. Drawing and saving need no pyplot, display or system font."""

import io
import textwrap
import threading
from functools import cache
from typing import Any

import numpy as np
from matplotlib import font_manager, rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Text

from sprtcal.documents.layout.font_files import font_file
from sprtcal.properties._arrays import Floats

# Each kind's metadata leaves out the clock, so that a chart's bytes depend on the chart alone.
_METADATA: dict[str, dict[str, None]] = {
    "png": {},
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
}
KINDS = tuple(_METADATA)

_MOST_NUMBERED = 20
_MOST_NARROW_TICKS = 11
_STATE_COLOUR = "#c62828"
_LOCK = threading.Lock()  # matplotlib's settings and fonts are shared by all threads


def new_figure() -> Figure:
    """Return an empty sheet, of about the size of A4 on its side."""
    return Figure(figsize=(11, 7.8), layout="constrained")


def fit_to_phone(figure: Figure) -> None:
    """Make the sheet small and upright, so that its lettering can be read in 400 px."""
    figure.set_size_inches(4.6, 6.6)
    (axes,) = figure.axes
    axes.title.set(text=textwrap.fill(axes.get_title(), 44), fontsize=10)
    axes.margins(x=0.2)  # where the limits are not set: room for the labels beside the lines
    for label in axes.texts:
        label.set_fontsize(8)
    for legend in list(figure.legends):
        labels = [text.get_text() for text in legend.get_texts()]
        legend.remove()
        handles = [handle for handle in legend.legend_handles if handle]
        figure.legend(handles, labels, loc="outside lower center", ncols=2, frameon=False)
    ticks = axes.get_xticklabels()
    for label in ticks[1::2] if len(ticks) > _MOST_NARROW_TICKS else ():
        label.set_visible(False)


def mark_states(axes: Axes, x: Floats, y: Floats, label: str = "") -> Line2D:
    """Mark each state. A few are numbered as their rows are; many are small dots."""
    x, y = np.ravel(x), np.ravel(y)
    few = len(x) <= _MOST_NUMBERED
    style: dict[str, Any] = {"color": _STATE_COLOUR, "zorder": 5}
    (marks,) = axes.plot(x, y, "o", markersize=7 if few else 2, label=label, clip_on=False, **style)
    marks.set_rasterized(len(x) > 5000)
    if few and len(x) > 1:
        for row in np.flatnonzero(~np.isnan(x)):
            place = (x[row], y[row])
            axes.annotate(str(row + 1), place, (6, 6), textcoords="offset points", **style)
    return marks


def figure_bytes(figure: Figure, kind: str) -> bytes:
    """Return the figure as one of `KINDS`. Its texts may be in Chinese."""
    file = io.BytesIO()
    with _LOCK, rc_context({"svg.hashsalt": "sprtcal"}):
        for text in figure.findobj(Text):
            text.set_fontfamily(["DejaVu Sans", _chinese_family()])
        figure.savefig(file, format=kind, dpi=150, metadata=_METADATA[kind])
    return file.getvalue()


@cache
def _chinese_family() -> str:
    path = str(font_file("NotoSansSC"))
    font_manager.fontManager.addfont(path)
    return font_manager.FontProperties(fname=path).get_name()
