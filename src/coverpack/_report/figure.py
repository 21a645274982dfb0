"""The charts through matplotlib."""

from typing import Any

from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.patches import Patch
from matplotlib.transforms import ScaledTranslation

from coverpack._model.words import visible
from coverpack._report.charts import Chart, Piece, costs, coverage
from coverpack._report.ledger import Ledger

# Names are shown as typed: a pair of dollar signs is not mathematics.
_PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}
_LONGEST_NAME = 30
_LETTERS_ACROSS = 70


def figure(ledger: Ledger) -> Figure:
    charts = [coverage(ledger), costs(ledger)]
    heights = [0.36 * len(chart.bars) + 1.5 for chart in charts]
    drawn = pyplot.figure(figsize=(9, sum(heights)), layout=ConstrainedLayoutEngine(h_pad=0.15, w_pad=0.1))
    panels = drawn.add_gridspec(2, 1, height_ratios=[len(chart.bars) + 1 for chart in charts])
    for k, chart in enumerate(charts):
        _draw(drawn.add_subplot(panels[k]), chart, name_pieces=k == 0)
    return drawn


def _draw(axes: Axes, chart: Chart, name_pieces: bool) -> None:
    for row, bar in enumerate(chart.bars):
        for piece in bar.pieces:
            axes.barh(
                row, piece.width, 0.7, piece.start, color=piece.colour, edgecolor="white", linewidth=0.5
            )
            if name_pieces:
                _name_piece(axes, row, piece)
        axes.vlines(bar.marks, row - 0.45, row + 0.45, color="#1c2430", clip_on=False)
        axes.text(1.015, row, bar.caption, va="center", fontsize=9)
    axes.set_yticks(range(len(chart.bars)), [_cut(bar.name) for bar in chart.bars], **_PLAIN)
    axes.set(xlim=(0, 1), ylim=(len(chart.bars) - 0.4, -0.6), xticks=[], frame_on=False)
    axes.tick_params(length=0)
    axes.set_title(chart.title, loc="left", fontweight="bold")
    axes.set_xlabel(chart.note, loc="left", fontsize=8, color="#5b6573")
    if chart.legend:
        patches = [Patch(color=colour) for colour in chart.legend.values()]
        below = axes.transAxes + ScaledTranslation(0, -0.2, axes.figure.dpi_scale_trans)
        legend = axes.legend(
            patches,
            ["name"] * len(patches),
            loc="upper left",
            bbox_to_anchor=(0, 0),
            bbox_transform=below,
            ncols=3,
            frameon=False,
            fontsize=9,
            borderpad=0,
            borderaxespad=0.3,
        )
        # Set afterwards, as a legend leaves out labels that start with an underscore.
        for text, name in zip(legend.get_texts(), chart.legend, strict=True):
            text.set(text=_cut(name), **_PLAIN)


def _name_piece(axes: Axes, row: int, piece: Piece) -> None:
    if len(piece.name) + 1 <= piece.width * _LETTERS_ACROSS:
        colour = "white" if sum(to_rgb(piece.colour)) < 1.7 else "black"
        middle = piece.start + piece.width / 2
        axes.text(
            middle, row, visible(piece.name), ha="center", va="center", fontsize=8, color=colour, **_PLAIN
        )


def _cut(name: str) -> str:
    return visible(name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…")
