"""The confusion figure of a classifier's evaluation."""

from collections.abc import Mapping, Sequence
from io import BytesIO
from typing import Any

import numpy as np
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure

from gaithost.reports.charts.model import COLOURS
from gaithost.reports.fonts import FAMILY, family_with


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
    """The labels in words, and font families that have their letters. One that no font can draw gets its number."""
    labels = [label.replace("_", " ") for label in labels]
    families = {letter: family_with(letter) for label in labels for letter in label}
    names = [label if all(map(families.get, label)) else f"label {row}" for row, label in enumerate(labels, start=1)]
    return names, list(dict.fromkeys([FAMILY, *filter(None, families.values())]))
