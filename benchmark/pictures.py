"""The manual's pictures of scans."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pydicom
from images import ITK_DATA, Array, grey, read
from plotting import grid, save, show
from pydicom.data import get_testdata_file
from skimage import data

import itk_tnc

denoise = itk_tnc.fast_total_normal_curvature_image_filter


def draw_strengths(
    path: Path, image: Array, window: tuple[float, float], crop: tuple[slice, slice] = np.s_[:, :]
) -> None:
    figure, (axes,) = grid(1, 4, (2.8, 3.0))
    show(axes[0], image[crop], "Input", *window)
    for cell, strength in zip(axes[1:], (0.5, 1, 2), strict=True):
        show(cell, denoise(image, strength=strength)[crop], f"Strength {strength}", *window)
    save(figure, path)


def draw(output: Path) -> None:
    abdomen = grey(read(ITK_DATA / "FatMRISlice.png"))
    figure, (axes,) = grid(1, 2, (4.6, 3.5))
    for cell, title, image in zip(
        axes, ("Before", "After, with no settings"), (abdomen, denoise(abdomen)), strict=True
    ):
        show(cell, np.sqrt(np.maximum(image[62:202, 28:228], 0)), title, 1, 15)
    save(figure, output / "before-after.png")
    draw_strengths(output / "mr.png", abdomen, (0, 150), np.s_[100:200, 80:180])

    ct = pydicom.dcmread(str(get_testdata_file("CT_small.dcm")))
    draw_strengths(output / "ct.png", ct.pixel_array + np.float32(ct.RescaleIntercept), (-160, 320))

    counts = np.random.default_rng(0).poisson(0.25 * data.cell()[250:510, 290:550]).astype(np.float32)
    result, sigma = denoise(counts, return_noise_map=True)
    figure, (axes,) = grid(1, 4, (2.8, 3.0))
    show(axes[0], counts, "Counts", 0, 60)
    show(axes[1], result, "With no settings", 0, 60)
    show(axes[2], counts - result, "What was removed", -20, 20)
    show(axes[3], sigma, "The noise map", 0, 8)
    save(figure, output / "microscopy.png")

    example = Path(__file__).parents[1] / "examples" / "smooth_surface.py"
    subprocess.run([sys.executable, example, output / "surface.png"], check=True)
