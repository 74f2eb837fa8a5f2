"""Deblurring against ITK's filters, each tuned on the clean images, and hole filling against biharmonic inpainting."""

import tempfile
import time
import warnings
from collections.abc import Callable, Sequence
from functools import cache, partial
from pathlib import Path
from statistics import mean

import numpy as np
from images import Array, Folder, add_noise, head, psnr, write
from peers import Pairs, with_noise
from programs import PROGRAMS, Measured, time_filter
from scipy import ndimage
from skimage import restoration
from tables import print_table

import itk_tnc

# The label, the name, its parameter, and where the search for that starts.
PEERS = [
    ("ITK Wiener", "wiener", "noise variance", 10.0),
    ("ITK Tikhonov", "tikhonov", "constant", 0.02),
    ("ITK Richardson-Lucy", "richardson-lucy", "iterations", 12.0),
    ("ITK Landweber", "landweber", "iterations", 12.0),
]


def gaussian(*widths: float) -> Array:
    grids = np.ogrid[tuple(slice(-round(4 * width), round(4 * width) + 1) for width in widths)]
    kernel = np.exp(-sum((grid / width) ** 2 for grid, width in zip(grids, widths, strict=True)) / 2)
    return np.asarray(kernel / kernel.sum(), np.float32)


def filaments_stack() -> Array:
    """Wandering filaments and beads around a hollow nucleus."""
    random, shape = np.random.default_rng(7), np.array([48, 160, 160])
    stack = np.zeros(shape)
    for _ in range(40):
        turns = ndimage.gaussian_filter1d(random.standard_normal((600, 3)), 40, axis=0) * [0.3, 1, 1]
        path = random.random(3) * shape + np.cumsum(0.3 * turns / np.linalg.norm(turns, axis=1, keepdims=True), axis=0)
        np.add.at(stack, tuple(path[np.all((path > 0) & (path < shape), axis=1)].astype(int).T), 0.8)
    stack[tuple(random.integers(shape, size=(150, 3)).T)] += 20
    z, y, x = np.indices(stack.shape)
    shell = np.exp(-((np.sqrt(((z - 24) * 2.2) ** 2 + (y - 70) ** 2 + (x - 90) ** 2) - 36) ** 2) / 4)
    return np.asarray(ndimage.gaussian_filter(stack, 0.8) + 0.25 * shell, np.float32)


def nuclei_stack() -> Array:
    """Stained nuclei with grainy chromatin."""
    random, shape = np.random.default_rng(9), np.array([48, 160, 160])
    places = np.moveaxis(np.indices(tuple(shape)), 0, -1)
    inside = [np.linalg.norm((places - random.random(3) * shape) / [9, 17, 14], axis=-1) < 1 for _ in range(24)]
    grain = ndimage.gaussian_filter(random.standard_normal(shape), 1.5)
    return np.asarray(ndimage.gaussian_filter(np.any(inside, axis=0) * np.exp(0.4 * grain / grain.std()), 0.6), "f4")


def counted(stack: Array, widths: Sequence[float]) -> tuple[Array, Array]:
    """With 100 photons in the brightest voxel, and 2 in the background. Gives the counts and the sharp stack."""
    sharp = stack * 98 / ndimage.gaussian_filter(stack, widths).max() + 2
    return np.random.default_rng(8).poisson(ndimage.gaussian_filter(sharp, widths)).astype(np.float32), sharp


def climb(score: Callable[[float], float], start: float) -> float:
    best = start
    for factor in (4, 2, 1.41, 1.19):
        while score(rival := max(best * factor, best / factor, key=score)) > score(best) + 1e-3:
            best = rival
    return best


def deblur(kernel: Array, name: str, image: Array, parameter: float) -> Measured:
    with tempfile.TemporaryDirectory() as folder:
        program = [PROGRAMS / "tnc-time-deconvolution", write(Path(folder, "kernel.mha"), kernel)]
        # Richardson-Lucy divides by the image.
        given = np.maximum(image, 1e-3) if name == "richardson-lucy" else image
        return time_filter(name, given, [parameter], program=program)


def print_deblurring(title: str, kernel: Array, pairs: Pairs, crop: tuple[slice, ...] = ()) -> None:
    """Iteration counts are tuned on the crop."""
    peak = 255 if pairs[0][1].max() <= 255 else float(pairs[0][1].max())

    def quality(results: Sequence[Array], cleans: Sequence[Array]) -> float:
        scores = [
            psnr(result * (255 / peak), clean * (255 / peak)) for result, clean in zip(results, cleans, strict=True)
        ]
        return float(np.nan_to_num(mean(scores), nan=-np.inf))

    def score(name: str, part: tuple[slice, ...], parameter: float) -> float:
        results = [deblur(kernel, name, blurred[part].copy(), parameter).image for blurred, _ in pairs]
        return quality(results, [clean[part] for _, clean in pairs])

    def row(label: str, name: str, parameter: float, settings: str) -> list[str]:
        runs = [deblur(kernel, name, blurred, parameter) for blurred, _ in pairs]
        reached = quality([run.image for run in runs], [clean for _, clean in pairs])
        return [label, f"{reached:.2f}", f"{mean(run.seconds for run in runs):.3g}", settings]

    rows = [
        ["Blurred", f"{quality(*zip(*pairs, strict=True)):.2f}", "", ""],
        row("**TNC**", "tnc", 0, "none"),
        row("**TNC**, non-negative", "tnc", 1, "none"),
    ]
    for label, name, parameter, start in PEERS:
        iterates = parameter == "iterations"
        # ITK compares the variance with the power of a transform that is not normalised.
        best = climb(
            cache(partial(score, name, crop if iterates else ())), start * (pairs[0][0].size if name == "wiener" else 1)
        )
        rows.append(row(label, name, best, f"{parameter} {round(best) if iterates else best:.3g}"))
    print_table(title, ["Filter", "PSNR", "Seconds", "Settings"], rows)


def discs(shape: Sequence[int], count: int, width: float, seed: int) -> Array:
    y, x = np.indices(shape)
    middles = np.random.default_rng(seed).random((count, 2)) * shape
    return np.asarray(np.any([np.hypot(y - row, x - column) < width / 2 for row, column in middles], axis=0))


def creased_surfaces() -> list[Array]:
    """Roofs at three angles, and a curved face that meets a flat one."""
    y, x = np.indices((128, 128)) - 63.7
    roofs = [0.1 * y - 0.5 * np.abs(x * np.cos(angle) + y * np.sin(angle)) for angle in (0, 0.4, np.pi / 4)]
    return [*roofs, np.maximum(0.6 * x + 0.004 * x**2 + 0.1 * y, 0.2 * y)]


def fill(image: Array, holes: Array) -> Array:
    with warnings.catch_warnings(action="ignore", category=itk_tnc.NoiseWarning):
        missing = np.where(holes, np.nan, image)
        return np.asarray(itk_tnc.fast_total_normal_curvature_image_filter(missing, fill_missing=True))


def inpaint(image: Array, holes: Array) -> Array:
    return np.asarray(restoration.inpaint_biharmonic(np.where(holes, 0, image), holes))


def print_filling(photographs: Sequence[Array]) -> None:
    def row(name: str, cases: Sequence[tuple[Array, Array, Array]]) -> list[str]:
        scores, seconds = [], []
        for method in (fill, inpaint):
            start = time.perf_counter()
            results = [method(given, holes) for given, _, holes in cases]
            seconds.append(f"{(time.perf_counter() - start) / len(cases):.2g}")
            pairs = [(result[holes], clean[holes]) for result, (_, clean, holes) in zip(results, cases, strict=True)]
            scores.append(f"{mean(psnr(*pair) for pair in pairs):.2f}")
        return [name, *scores, *seconds]

    patterns: dict[str, Callable[[Sequence[int], int], Array]] = {
        "60 holes 7 pixels wide": lambda shape, seed: discs(shape, 60, 7, seed),
        "12 holes 20 pixels wide": lambda shape, seed: discs(shape, 12, 20, seed),
        "half of the pixels": lambda shape, seed: np.random.default_rng(seed).random(shape) < 0.5,
    }
    rows = [
        row(f"Photographs, {name}", [(clean, clean, holes(clean.shape, i)) for i, clean in enumerate(photographs)])
        for name, holes in patterns.items()
    ]
    middle = np.hypot(*(np.indices((128, 128)) - 63.5)) < 25
    for name, sigma in (("clean", 0), ("noise 0.05", 0.05)):
        cases = [(noisy, clean, middle) for noisy, clean in with_noise(creased_surfaces(), sigma)]
        rows.append(row(f"Creased surfaces, {name}, a hole 50 pixels wide", cases))
    print_table("PSNR in the holes", ["Images", "TNC", "Biharmonic", "TNC, s", "Biharmonic, s"], rows)


def compare(folder: Folder) -> None:
    photographs = list(folder.starting_with("set12").values())
    pairs = [(add_noise(ndimage.gaussian_filter(clean, 1.6), 3, seed), clean) for seed, clean in enumerate(photographs)]
    print_deblurring("Photographs, a Gaussian of 1.6 pixels, noise 3/255", gaussian(1.6, 1.6), pairs)

    volume, widths = head(), (2.0, 1.0, 1.0)
    pairs = [(add_noise(ndimage.gaussian_filter(volume, widths), 3), volume)]
    print_deblurring(
        "ch2, a Gaussian of 1x1x2 voxels, noise 3/255", gaussian(*widths), pairs, np.s_[60:124, 70:134, :96]
    )

    widths = (2.4, 1.2, 1.2)
    for name, stack in (("Nuclei", nuclei_stack()), ("Filaments and beads", filaments_stack())):
        title = f"{name}, a Gaussian of 1.2x1.2x2.4 voxels, photon noise"
        print_deblurring(title, gaussian(*widths), [counted(stack, widths)])
    print_filling(photographs)
