"""Smooth a profilometer's height map of a machined part, with holes where the probe lost the surface.

The part is synthetic, so that the error can be measured. Lengths are in micrometres.
"""

import argparse

import numpy as np
from matplotlib.colors import LightSource
from matplotlib.figure import Figure
from numpy.typing import NDArray

import itk_tnc

STEP = 2.0  # between samples
NOISE = 0.4


def make_part() -> NDArray[np.float64]:
    """A tilted plate with a dome, a square boss, a pyramid and a V-groove."""
    y, x = STEP * np.indices((240, 320))
    dome = np.sqrt(np.maximum(160**2 - (x - 150) ** 2 - (y - 150) ** 2, 0)) - 130
    boss = 12 * (np.maximum(abs(x - 460), abs(y - 130)) < 70)
    pyramid = 0.3 * (80 - np.maximum(abs(x - 440), abs(y - 350)))
    groove = 0.5 * (25 - abs(y - 380 + 0.15 * x)) * (x < 300)
    return np.asarray(0.02 * x + np.maximum(dome, 0) + boss + np.maximum(pyramid, 0) - np.maximum(groove, 0))


def measure(part: NDArray[np.float64]) -> NDArray[np.float64]:
    random = np.random.default_rng(0)
    heights = part + random.normal(0, NOISE, part.shape)
    y, x = np.indices(part.shape)
    for row, column, radius in random.uniform((0, 0, 1), (*part.shape, 7), (14, 3)):
        heights[np.hypot(y - row, x - column) < radius] = np.nan
    return heights


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("picture", help="where to write the shaded views")
    picture = parser.parse_args().picture

    part = make_part()
    measured = measure(part)
    smoothed = itk_tnc.fast_total_normal_curvature_image_filter(measured, spacing=STEP)
    curvature = itk_tnc.height_field_curvature_image_filter(smoothed, spacing=STEP, measure="mean")

    figure = Figure(figsize=(12, 3.4), layout="constrained")
    *views, last = figure.subplots(1, 3)
    for view, name, heights in zip(views, ("Measured", "Smoothed"), (measured, smoothed), strict=True):
        error = np.sqrt(np.nanmean((heights - part) ** 2))
        print(f"{name}: RMS error {error:.3f} um, {np.isnan(heights).sum()} samples missing")
        shading = LightSource(315, 40).hillshade(np.ma.masked_invalid(heights), dx=STEP, dy=STEP)
        view.imshow(shading, cmap="gray", vmin=0, vmax=1)
        view.set(title=f"{name}: RMS error {error:.2f} µm", xticks=[], yticks=[], facecolor="gold")
    figure.colorbar(last.imshow(1000 * curvature, cmap="RdBu_r", vmin=-20, vmax=20), label="1/mm")
    last.set(title="Mean curvature", xticks=[], yticks=[], facecolor="gold")
    figure.savefig(picture, dpi=90)


if __name__ == "__main__":
    main()
