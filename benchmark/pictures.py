"""The manual's pictures of scans."""

import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pydicom
import restoration
from images import ITK_DATA, Array, add_noise, grey, head, read
from plotting import grid, save, show
from pydicom.data import get_testdata_file
from scipy import ndimage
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


def draw_deblurring(path: Path) -> None:
    photograph, brain, widths = grey(data.camera()), head()[60:140], (2.4, 1.2, 1.2)
    counts, cells = restoration.counted(restoration.filaments_stack(), widths)
    cases: list[tuple[Array, Array, tuple[float, ...], Any, float]] = [
        (add_noise(ndimage.gaussian_filter(photograph, 1.6), 3), photograph, (1.6, 1.6), np.s_[70:230, 170:330], 255),
        (add_noise(ndimage.gaussian_filter(brain, (2, 1, 1)), 3), brain, (2, 1, 1), np.s_[::-1, 110, 10:90], 150),
        (counts, cells, widths, np.s_[24], 150),
    ]
    figure, axes = grid(3, 3)
    for cells_of_row, (blurred, clean, sigmas, crop, white) in zip(axes, cases, strict=True):
        result = itk_tnc.total_normal_curvature_deconvolution_image_filter(blurred, restoration.gaussian(*sigmas))
        titles = ("Blurred and noisy", "With no settings", "Original")
        for cell, title, image in zip(cells_of_row, titles, (blurred, result, clean), strict=True):
            show(cell, image[crop], title, 0, white)
    save(figure, path)


def draw_filling(path: Path) -> None:
    photograph = grey(data.camera())[70:230, 170:330]
    holes = restoration.discs(photograph.shape, 40, 8, 0)
    roof = add_noise(restoration.creased_surfaces()[1], 0.05)
    middle = np.hypot(*(np.indices(roof.shape) - 63.5)) < 25
    figure, axes = grid(2, 3)
    methods: dict[str, Callable[[Array, Array], Array]] = {
        "Holes": lambda image, gaps: np.where(gaps, np.nan, image),
        "TNC": restoration.fill,
        "Biharmonic": restoration.inpaint,
    }
    for column, (title, method) in enumerate(methods.items()):
        show(axes[0, column], method(photograph, holes), title)
        show(axes[1, column], np.gradient(method(roof, middle), axis=1), "The slope of a roof", -0.7, 0.7)
    save(figure, path)


def draw(output: Path) -> None:
    draw_deblurring(output / "deblurring.png")
    draw_filling(output / "filling.png")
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
