"""Charts as SVG, for pages and PDFs alike."""

import base64
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from io import BytesIO
from threading import Lock
from typing import TYPE_CHECKING

from django.http import HttpResponse
from django.utils.dates import MONTHS_3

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
        is_wordy = sum(map(len, axes.get_legend_handles_labels()[1])) > 75
        figure.legend(loc="outside upper center", ncols=3 if is_wordy else 6, frameon=False)
        figure.savefig(svg, format="svg", metadata={"Date": None, "Creator": None, "Format": None, "Type": None})


def stacked_bars(labels: Sequence[str], series: Mapping[str, Sequence[float]], y_label: str) -> bytes:
    svg = BytesIO()
    with chart(svg, y_label) as axes:
        bottoms = [0.0] * len(labels)
        for name, values in series.items():
            # What is below zero hangs from the axis.
            starts = [bottom if value >= 0 else 0 for bottom, value in zip(bottoms, values, strict=True)]
            axes.bar(range(len(labels)), values, bottom=starts, label=name, width=0.68)
            bottoms = [bottom + max(value, 0) for bottom, value in zip(bottoms, values, strict=True)]
        axes.set_xticks(range(len(labels)), labels)
    return svg.getvalue()


def grouped_bars(labels: Sequence[str], series: Mapping[str, Sequence[float]], y_label: str) -> bytes:
    svg, width = BytesIO(), 0.8 / len(series)
    with chart(svg, y_label) as axes:
        for at, (name, values) in enumerate(series.items()):
            axes.bar([place + (at + 0.5) * width - 0.4 for place in range(len(labels))], values, width, label=name)
        axes.set_xticks(range(len(labels)), labels)
    return svg.getvalue()


def lines(x: Sequence[float], series: Mapping[str, Sequence[float]], x_label: str, y_label: str) -> bytes:
    svg = BytesIO()
    with chart(svg, y_label) as axes:
        for name, values in series.items():
            axes.plot(x, values, label=name)
        axes.set_xlabel(x_label)
    return svg.getvalue()


def month_labels() -> list[str]:
    return [str(name).capitalize() for name in MONTHS_3.values()]


def embedded(svg: bytes) -> str:
    """An address for a PDF's `img`."""
    return f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"


def svg_response(svg: bytes) -> HttpResponse:
    policy = "default-src 'none'; style-src 'unsafe-inline'"
    return HttpResponse(svg, content_type="image/svg+xml", headers={"Content-Security-Policy": policy})
