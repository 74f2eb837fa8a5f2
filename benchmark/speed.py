"""Time and memory: against anisotropic diffusion and the hardware's limits, and as threads and size grow."""

import time
from collections.abc import Callable
from statistics import median

import numpy as np
from images import Array, Folder, add_noise, head
from programs import PROGRAMS, denoise, execute, time_filter
from scipy import ndimage
from tables import print_table

import itk_tnc

FIVE_ITERATIONS = (5, 2)


def side_by_side(rounds: int, first: Callable[[], float], second: Callable[[], float]) -> list[str]:
    """The two take turns, so that a busy machine slows both. Gives their median times and their median ratio."""
    times = [(first(), second()) for _ in range(rounds)]
    return [*(f"{median(column):.3g}" for column in zip(*times, strict=True)), f"{median(a / b for a, b in times):.3g}"]


def timer(
    name: str, image: Array, parameters: tuple[float, ...] = (), threads: int | None = None
) -> Callable[[], float]:
    return lambda: time_filter(name, image, parameters, repeats=5 if image.ndim == 2 else 1, threads=threads).seconds


def time_python(image: Array) -> float:
    start = time.perf_counter()
    itk_tnc.fast_total_normal_curvature_image_filter(image)
    return time.perf_counter() - start


def print_ratios(images: dict[str, Array]) -> None:
    (name, plane), (_, volume) = images.items()
    rows = [
        [
            f"Fast TNC against diffusion, {each}",
            *side_by_side(5, timer("fast", image), timer("curvature-diffusion", image, FIVE_ITERATIONS)),
        ]
        for each, image in images.items()
    ]
    rows.append(
        [
            f"The paper's run against diffusion, {name}",
            *side_by_side(9, timer("paper", plane), timer("curvature-diffusion", plane, FIVE_ITERATIONS)),
        ]
    )
    rows += [
        [
            f"One thread against two, {each}",
            *side_by_side(5, timer("fast", image, threads=1), timer("fast", image, threads=2)),
        ]
        for each, image in images.items()
    ]
    rows.append(["Python against C++, ch2", *side_by_side(9, lambda: time_python(volume), timer("fast", volume))])
    print_table("Side by side", ["Comparison", "First, s", "Second, s", "Ratio"], rows)


def print_iterations(images: dict[str, Array]) -> None:
    def row(name: str) -> list[str]:
        output, _ = execute([PROGRAMS / "tnc-time-iteration", *(*images[name].shape[::-1], 1)[:3]])
        return [name, *(f"{1e9 * float(seconds) / images[name].size:.3g}" for seconds in output.split())]

    header = ["Image", "Fast iteration", "Splitting iteration", "Bare FFTW pair", "Memory copy"]
    print_table("Nanoseconds a pixel, on one thread", header, map(row, images))


def print_growth(images: dict[str, Array]) -> None:
    def row(name: str, image: Array, flags: str = "") -> list[str]:
        run = sorted((denoise(image, flags) for _ in range(3)), key=lambda each: each.seconds)[1]
        size = "x".join(map(str, image.shape[::-1]))
        return [
            f"{name}, {size} {image.dtype}",
            flags,
            f"{run.seconds:.3g}",
            f"{run.peak_bytes / 2**20:.0f}",
            f"{run.peak_bytes / image.size:.0f}",
            run.report["tiles"],
        ]

    rows = []
    for name, image in images.items():
        rows += [row(name, image), row(f"{name} ten times", np.tile(image, (2, 5)))]
    rows.append(row("ch2", images["ch2"], "--max-memory 250M"))
    enlarged = ndimage.zoom(head(), np.divide((348, 512, 512), images["ch2"].shape), order=1)
    rows.append(row("ch2 enlarged", add_noise(8 * enlarged - 1000, 40).round().astype(np.int16), "--max-memory 2G"))
    print_table(
        "tnc-denoise as the image grows", ["Image", "Flags", "Seconds", "Peak MiB", "Bytes a pixel", "Tiles"], rows
    )
    seam = np.abs(denoise(images["ch2"], "--max-memory 250M").image - denoise(images["ch2"]).image).max()
    print(f"\nUnder 250M, ch2 differs from the untiled result by at most {seam / 10:.1g} sigma.")


def measure(folder: Folder) -> None:
    name, plane = next(iter(folder.starting_with("plane").items()))
    images = {name: add_noise(plane, 20), "ch2": add_noise(head(), 10)}
    print_ratios(images)
    print_iterations(images)
    print_growth(images)
