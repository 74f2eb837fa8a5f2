"""Our filters with no settings, against other denoisers with the best that a search on the clean image finds."""

import math
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from statistics import mean

import python_filters
from images import Array, Folder, add_noise, head, psnr, ssim
from programs import Measured, denoise, time_filter
from tables import print_table

Pairs = Sequence[tuple[Array, Array]]  # noisy and clean


def ladder(middle: float, ratio: float) -> list[float]:
    return [float(f"{middle * ratio**step:.3g}") for step in range(-8, 9)]


ITERATIONS = [1, 2, 3, 5, 8, 12, 18, 27, 40]


@dataclass(frozen=True)
class Denoiser:
    label: str
    name: str
    ladders: Mapping[str, Sequence[float]]  # The search starts in the middle of each.
    is_python: bool = False

    def measure(self, image: Array, parameters: Sequence[float]) -> Measured:
        if self.is_python:
            return time_filter(self.name, image, parameters, program=[sys.executable, "-B", python_filters.__file__])
        return time_filter(
            self.name, image, parameters, repeats=3 if image.size < 10**5 and self.name != "patch-based" else 1
        )

    def apply(self, image: Array, parameters: Sequence[float]) -> Array:
        return (
            python_filters.apply(self.name, image, parameters)
            if self.is_python
            else time_filter(self.name, image, parameters).image
        )

    def tune(self, pairs: Pairs, quality: Callable[[Array, Array], float] = psnr) -> list[float]:
        """Climbs the mean quality by a step on one ladder, or by opposite steps on the first two."""
        ladders = list(self.ladders.values())

        def values(steps: tuple[int, ...]) -> list[float]:
            return [rungs[step] for rungs, step in zip(ladders, steps, strict=True)]

        @cache
        def score(steps: tuple[int, ...]) -> float:
            if not all(0 <= step < len(rungs) for rungs, step in zip(ladders, steps, strict=True)):
                return -math.inf
            return mean(quality(self.apply(noisy, values(steps)), clean) for noisy, clean in pairs)

        moves = [{axis: sign} for axis in range(len(ladders)) for sign in (-1, 1)] + [{0: 1, 1: -1}, {0: -1, 1: 1}]
        best = tuple(len(rungs) // 2 for rungs in ladders)
        while any(len(rungs) > 1 for rungs in ladders):
            rival = max((tuple(step + move.get(i, 0) for i, step in enumerate(best)) for move in moves), key=score)
            if score(rival) <= score(best) + 1e-3:
                break
            best = rival
        return values(best)


def total_variation(sigma: float) -> Denoiser:
    return Denoiser("scikit-image TV", "tv", {"weight": ladder(0.7 * sigma, 1.12), "eps": [2e-5, 2e-4, 2e-3]}, True)


def denoisers(sigma: float) -> list[Denoiser]:
    diffusion: dict[str, Sequence[float]] = {"iterations": ITERATIONS, "conductance": ladder(1.5, 1.3)}
    return [
        Denoiser("**Fast TNC**", "fast", {}),
        Denoiser("**Fast TNC, refined**", "refined", {}),
        Denoiser("**TNC, the paper's loop**", "splitting", {}),
        Denoiser("ITK curvature diffusion", "curvature-diffusion", diffusion),
        Denoiser("ITK gradient diffusion", "gradient-diffusion", diffusion),
        Denoiser("ITK curvature flow", "curvature-flow", {"iterations": ITERATIONS, "step": ladder(0.08, 1.25)}),
        Denoiser("ITK bilateral", "bilateral", {"domain": ladder(1.2, 1.2), "range": ladder(2.5 * sigma, 1.25)}),
        total_variation(sigma),
        Denoiser(
            "scikit-image non-local means",
            "nl-means",
            {"h": ladder(0.6 * sigma, 1.15), "sigma": [0, sigma], "patch": [3, 5, 7]},
            True,
        ),
    ]


def block_matching(name: str, sigma: float) -> list[Denoiser]:
    """BM3D or BM4D with the true sigma, if it is installed. Their licence does not let the benchmark depend on them."""
    return [Denoiser(name.upper(), name, {"sigma": [sigma]}, True)] if find_spec(name) else []


def with_noise(images: Sequence[Array], sigma: float) -> Pairs:
    return [(add_noise(clean, sigma, seed), clean) for seed, clean in enumerate(images)]


def print_comparison(title: str, candidates: Sequence[Denoiser], pairs: Pairs, training: Pairs) -> None:
    def row(denoiser: Denoiser) -> list[str]:
        parameters = denoiser.tune(training)
        runs = [(denoiser.measure(noisy, parameters), clean) for noisy, clean in pairs]
        return [
            denoiser.label,
            f"{mean(psnr(run.image, clean) for run, clean in runs):.2f}",
            f"{mean(ssim(run.image, clean) for run, clean in runs):.4f}",
            f"{mean(run.seconds for run, _ in runs):.3g}",
            f"{max(run.peak_bytes for run, _ in runs) / 2**20:.0f}",
            ", ".join(f"{name} {value:g}" for name, value in zip(denoiser.ladders, parameters, strict=True)) or "none",
        ]

    print_table(title, ["Filter", "PSNR", "SSIM", "Seconds", "Peak MiB", "Settings"], map(row, candidates))


def print_noise_levels(images: Sequence[Array]) -> None:
    def row(sigma: float) -> list[str]:
        pairs = with_noise(images, sigma)
        tv = total_variation(sigma)
        weights = tv.tune(pairs)
        scores = [
            [
                psnr(result, clean)
                for result in (
                    denoise(noisy).image,
                    denoise(noisy, "--refine").image,
                    denoise(noisy, "--solver splitting").image,
                    tv.apply(noisy, weights),
                )
            ]
            for noisy, clean in pairs
        ]
        return [f"{sigma}/255", *(f"{mean(column):.2f}" for column in zip(*scores, strict=True))]

    print_table(
        "PSNR by noise level",
        ["Noise", "Fast TNC", "Refined", "The paper's loop", "scikit-image TV"],
        map(row, (5, 10, 35, 50)),
    )


def compare(folder: Folder) -> None:
    photographs = folder.starting_with("set12")
    pairs = with_noise(list(photographs.values()), 20)
    first, *_, last = [*photographs, *photographs]
    print_comparison(f"{first} to {last}, noise 20/255", denoisers(20) + block_matching("bm3d", 20), pairs, pairs)

    volume = with_noise([head()], 10)
    slab = [(noisy[82:98, :, :96].copy(), clean[82:98, :, :96].copy()) for noisy, clean in volume]
    print_comparison("ch2, noise 10/255", denoisers(10), volume, slab)

    if bm4d := block_matching("bm4d", 10):
        cube = [(noisy[42:138, 60:156, 42:138].copy(), clean[42:138, 60:156, 42:138].copy()) for noisy, clean in volume]
        print_comparison("The middle 96x96x96 voxels of ch2, noise 10/255", denoisers(10)[:2] + bm4d, cube, cube)

    small = [(noisy[32:128, 64:160].copy(), clean[32:128, 64:160].copy()) for noisy, clean in pairs[:1]]
    patches = Denoiser("ITK patch-based", "patch-based", {"iterations": [1, 2, 4, 6, 9], "bandwidth": ladder(25, 1.25)})
    print_comparison(f"96x96 pixels of {first}, noise 20/255", [denoisers(20)[0], patches], small, small)
    print_noise_levels(list(photographs.values()))
