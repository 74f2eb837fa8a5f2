"""What the figures have in common."""

from pathlib import Path
from typing import Any

from images import Array
from matplotlib.figure import Figure
from PIL import Image


def grid(rows: int, columns: int, cell: tuple[float, float] = (2.6, 2.8)) -> tuple[Figure, Any]:
    figure = Figure(figsize=(cell[0] * columns, cell[1] * rows), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False)


def show(axes: Any, image: Array, title: str, low: float = 0, high: float = 255, colours: str = "gray") -> Any:
    axes.set(title=title, xticks=[], yticks=[])
    return axes.imshow(image, cmap=colours, vmin=low, vmax=high, interpolation="nearest")


def save(figure: Figure, path: Path) -> None:
    """With a palette, which takes a third of the space."""
    figure.savefig(path, dpi=100)
    Image.open(path).convert("RGB").quantize(128, dither=Image.Dither.NONE).save(path, optimize=True)
