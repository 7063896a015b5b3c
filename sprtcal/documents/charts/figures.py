"""A matplotlib figure as the bytes of a file, without pyplot, a display or a system font."""

import io
import threading
from functools import cache
from importlib.resources import files

from matplotlib import font_manager, rc_context
from matplotlib.figure import Figure
from matplotlib.text import Text

# Each kind's metadata leaves out the clock, so that a chart's bytes depend on the chart alone.
_METADATA: dict[str, dict[str, None]] = {
    "png": {},
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
}
KINDS = tuple(_METADATA)

_LOCK = threading.Lock()  # matplotlib's settings and fonts are shared by all threads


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
    path = str(files("rendercv_fonts") / "Noto Sans" / "NotoSansSC-Regular.ttf")
    font_manager.fontManager.addfont(path)
    return font_manager.FontProperties(fname=path).get_name()
