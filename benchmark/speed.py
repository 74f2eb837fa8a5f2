"""Time and memory: against anisotropic diffusion and the hardware's limits, and as threads and size grow."""

import json
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median

import numpy as np
import pydicom
import SimpleITK as sitk
from images import Array, Folder, add_noise, head, write
from programs import PROGRAMS, denoise, execute, time_filter
from pydicom.data import get_testdata_file
from scipy import ndimage
from tables import print_table

import itk_tnc

FIVE_ITERATIONS = (5, 2)


def side_by_side(rounds: int, first: Callable[[], float], second: Callable[[], float]) -> list[str]:
    """The two take turns, so that a busy machine slows both. Gives their median times and their median ratio."""
    times = [(first(), second()) for _ in range(rounds)]
    return [*(f"{median(column):.3g}" for column in zip(*times, strict=True)), f"{median(a / b for a, b in times):.3g}"]


def timer(
    name: str, image: Array, parameters: tuple[float, ...] = (), threads: int | None = None, programs: Path = PROGRAMS
) -> Callable[[], float]:
    repeats = (21 if name == "fast" else 5) if image.ndim == 2 else 1
    program = [programs / "tnc-time-filter"]
    return lambda: time_filter(name, image, parameters, repeats=repeats, threads=threads, program=program).seconds


def time_python(image: Array) -> float:
    start = time.perf_counter()
    itk_tnc.fast_total_normal_curvature_image_filter(image)
    return time.perf_counter() - start


def print_ratios(images: dict[str, Array]) -> None:
    (name, plane), (_, volume) = images.items()
    rows = [
        [
            f"{label} against diffusion, {each}",
            *side_by_side(5, timer(kind, image), timer("curvature-diffusion", image, FIVE_ITERATIONS)),
        ]
        for label, kind in (("Fast TNC", "fast"), ("Refined", "refined"))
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


def print_baseline(images: dict[str, Array], baseline: Path) -> None:
    (name, plane), (_, volume) = images.items()
    runs = [
        (f"Fast TNC, {name}", "fast", plane),
        ("Fast TNC, ch2", "fast", volume),
        (f"The paper's run, {name}", "paper", plane),
    ]
    rows = [
        [label, *side_by_side(9, timer(kind, image), timer(kind, image, programs=baseline))]
        for label, kind, image in runs
    ]
    print_table("Against the baseline", ["Run", "This version, s", "Baseline, s", "Ratio"], rows)


def write_series(folder: Path, volume: Array) -> Path:
    folder.mkdir()
    data = pydicom.dcmread(str(get_testdata_file("CT_small.dcm")))
    data.Rows, data.Columns = volume.shape[1:]
    for z, stored in enumerate(volume):
        data.SOPInstanceUID = data.file_meta.MediaStorageSOPInstanceUID = pydicom.uid.generate_uid()
        data.ImagePositionPatient, data.InstanceNumber, data.PixelData = [0, 0, z], z + 1, stored.tobytes()
        data.save_as(folder / f"{z}.dcm")
    return folder


def print_commands(images: dict[str, Array]) -> None:
    def row(label: str, source: Path, pixels: int) -> list[str]:
        runs = []
        for turn in range(3):
            start = time.perf_counter()
            output, _ = execute(
                [PROGRAMS / "tnc-denoise", source, source.with_name(f"{turn}-{source.name}"), "--report", "/dev/stdout"]
            )
            runs.append((time.perf_counter() - start, json.loads(output)["seconds"]))
        whole, filtering = map(median, zip(*runs, strict=True))
        return [label, f"{whole:.3g}", f"{filtering:.3g}", f"{1e9 * filtering / pixels:.0f}"]

    (name, plane), (_, volume) = images.items()
    clean = ndimage.zoom(head(), np.divide((300, 512, 512), volume.shape), order=1)
    scan = add_noise(8 * clean, 40).round().astype(np.int16)
    frames = add_noise(ndimage.zoom(head()[40:140], (10, 128 / 217, 128 / 181), order=1), 10)
    with tempfile.TemporaryDirectory() as folder:
        lapse = Path(folder, "lapse.mha")
        sitk.WriteImage(sitk.GetImageFromArray(frames[:, None], isVector=False), str(lapse))
        rows = [
            row(f"{name}, .mha", write(Path(folder, "plane.mha"), plane), plane.size),
            row("1,000 frames of 128x128, .mha", lapse, frames.size),
            row("ch2, float32 .nii.gz", write(Path(folder, "head.nii.gz"), volume), volume.size),
            row("300 slices of 512x512, DICOM", write_series(Path(folder, "series"), scan), scan.size),
        ]
    print_table("The whole command", ["Input and output", "Seconds", "The filter's", "Its ns a pixel"], rows)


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
    rows.append(row("ch2", images["ch2"], "--max-memory 100M"))
    enlarged = ndimage.zoom(head(), np.divide((348, 512, 512), images["ch2"].shape), order=1)
    rows.append(row("ch2 enlarged", add_noise(8 * enlarged - 1000, 40).round().astype(np.int16), "--max-memory 2G"))
    print_table(
        "tnc-denoise as the image grows", ["Image", "Flags", "Seconds", "Peak MiB", "Bytes a pixel", "Tiles"], rows
    )
    seam = np.abs(denoise(images["ch2"], "--max-memory 100M").image - denoise(images["ch2"]).image).max()
    print(f"\nUnder 100M, ch2 differs from its result without a limit by at most {seam / 10:.1g} sigma.")


def measure(folder: Folder, baseline: Path | None) -> None:
    name, plane = next(iter(folder.starting_with("plane").items()))
    images = {name: add_noise(plane, 20), "ch2": add_noise(head(), 10)}
    print_ratios(images)
    if baseline:
        print_baseline(images, baseline)
    print_commands(images)
    print_iterations(images)
    print_growth(images)
