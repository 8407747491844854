"""Charts as SVG, for pages and PDFs alike."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from io import BytesIO
from threading import Lock
from typing import TYPE_CHECKING

from django.http import HttpResponse

from apps.calculation.formats import format_number

if TYPE_CHECKING:
    from matplotlib.axes import Axes

COLOURS = ["#c2410c", "#1d6fa5", "#4d7c0f", "#7e22ce"]
STYLE = {
    "font.size": 9,
    "text.parse_math": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#94a3b8",
    "axes.axisbelow": True,
    "grid.color": "#e2e8f0",
    "svg.hashsalt": "heatportal",
}
# Matplotlib's settings are global, and the web server has threads.
_drawing = Lock()


@contextmanager
def chart(svg: BytesIO, y_label: str, height_in: float = 2.9) -> Iterator["Axes"]:
    """Give axes to draw on, then write them to `svg`."""
    # Imported late: most commands draw nothing, and it takes half a second.
    import matplotlib
    from matplotlib.figure import Figure

    with _drawing, matplotlib.rc_context(STYLE):  # type: ignore[arg-type]
        figure = Figure(figsize=(8.4, height_in), layout="constrained")
        axes = figure.subplots()
        axes.set_prop_cycle(color=COLOURS)
        axes.set_ylabel(y_label)
        axes.yaxis.set_major_formatter(lambda value, _position: format_number(value))
        axes.grid(axis="y")
        yield axes
        figure.legend(loc="outside upper center", ncols=4, frameon=False)
        figure.savefig(svg, format="svg", metadata={"Date": None, "Creator": None, "Format": None, "Type": None})


def stacked_bars(labels: Sequence[str], series: Mapping[str, Sequence[float]], y_label: str) -> bytes:
    svg = BytesIO()
    with chart(svg, y_label) as axes:
        bottoms = [0.0] * len(labels)
        for name, values in series.items():
            axes.bar(range(len(labels)), values, bottom=bottoms, label=name, width=0.68)
            bottoms = [bottom + value for bottom, value in zip(bottoms, values, strict=True)]
        axes.set_xticks(range(len(labels)), labels)
    return svg.getvalue()


def lines(x: Sequence[float], series: Mapping[str, Sequence[float]], x_label: str, y_label: str) -> bytes:
    svg = BytesIO()
    with chart(svg, y_label) as axes:
        for name, values in series.items():
            axes.plot(x, values, label=name)
        axes.set_xlabel(x_label)
    return svg.getvalue()


def svg_response(svg: bytes) -> HttpResponse:
    policy = "default-src 'none'; style-src 'unsafe-inline'"
    return HttpResponse(svg, content_type="image/svg+xml", headers={"Content-Security-Policy": policy})
