"""The confusion figure of a classifier's evaluation."""

from collections.abc import Mapping, Sequence
from io import BytesIO
from typing import Any

import numpy as np
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager, get_font

from gaithost.reports.charts.model import COLOURS

_FAMILY = "DejaVu Sans"


def confusion_png(evaluation: Mapping[str, Any]) -> bytes:
    """Takes the JSON of an evaluation that has a score."""
    labels, counts = evaluation["confusion"]["labels"], np.array(evaluation["confusion"]["strides"])
    shares = counts / np.maximum(counts.sum(axis=1, keepdims=True), 1)
    side_in = min(16.0, 4.6 + 0.42 * len(labels))
    figure = Figure(figsize=(side_in + 0.6, side_in), dpi=120, layout="compressed")
    people = f"{evaluation['people']} {'simulated ' * evaluation['simulated']}people"
    title = f"Strides of unseen people: F1 {evaluation['macro_f1']:.2f} ({people})"
    figure.suptitle(title, fontsize=12, fontweight="bold", color=COLOURS["ink"])
    axes = figure.subplots()
    axes.imshow(shares, cmap=LinearSegmentedColormap.from_list("share", ["#f4f6f8", COLOURS["accent"]]), vmin=0, vmax=1)
    for row, column in np.argwhere(counts):
        colour = "white" if shares[row, column] > 0.6 else COLOURS["ink"]
        text = f"{shares[row, column]:.0%}\n({counts[row, column]})"
        axes.text(column, row, text, ha="center", va="center", fontsize=9, color=colour)
    names, families = drawable(labels)
    style: dict[str, Any] = {"parse_math": False, "fontfamily": families}
    axes.set_xticks(range(len(labels)), names, rotation=35, ha="right", rotation_mode="anchor", **style)
    axes.set_yticks(range(len(labels)), names, **style)
    axes.set(xlabel="Predicted label", ylabel="True label")
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    image = BytesIO()
    figure.savefig(image, format="png", bbox_inches="tight", pad_inches=0.2)
    return image.getvalue()


def drawable(labels: Sequence[str]) -> tuple[list[str], list[str]]:
    """The labels, and font families that have their letters. One that no font can draw gets its row's number."""
    missing, families = set(map(ord, "".join(labels))), [_FAMILY]
    regular = [font for font in fontManager.ttflist if (font.style, font.weight) == ("normal", 400)]
    for font in sorted(regular, key=lambda font: (font.name != _FAMILY, font.name)):
        if not missing:
            break
        # The last resort has a placeholder for every letter.
        if "Last Resort" not in font.name and (found := missing & get_font(font.fname).get_charmap().keys()):
            missing -= found
            families.append(font.name)
    names = [f"label {row}" if missing & set(map(ord, label)) else label for row, label in enumerate(labels, start=1)]
    return names, list(dict.fromkeys(families))
