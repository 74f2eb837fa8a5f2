"""Fits the deconvolution's rule on simulated blurs, and writes src/noise/itkTNCDeblurringTable.h."""

import instruments
import numpy as np
import scenes
from fitting import five_axes, improve, in_parallel, print_gains, rows, write_header
from images import Array, gain_over
from scipy import signal

from itk_tnc import _core

TERMS = ("alpha", "beta", "intensity scale", "penalty of slopes", "penalty of bends")
STEPS = np.array([0.4, 0.5, 0.6, 0.6, 0.6])


def sensor(random: scenes.Random, clean: Array) -> tuple[Array, Array]:
    return clean + instruments.between(random, 0.0007, 0.06) * random.standard_normal(clean.shape), clean


def dark_camera(random: scenes.Random, clean: Array) -> tuple[Array, Array]:
    """With 20 to 2000 photons in the brightest pixel, and few in the background."""
    photons = instruments.between(random, 20, 2000) * (clean / clean.max() + instruments.between(random, 0.003, 0.08))
    return random.poisson(photons) + random.choice([0, 1.5]) * random.standard_normal(clean.shape), photons


# The scene, the instrument, and the numbers of planes and of volumes.
KINDS: list[tuple[scenes.Scene, instruments.Instrument, int, int]] = [
    (scenes.photograph, sensor, 50, 0),
    (scenes.leaves, sensor, 40, 0),
    (scenes.phantom, sensor, 10, 0),
    (scenes.anatomy, sensor, 24, 14),
    (scenes.photograph, instruments.camera, 10, 0),
    (scenes.fluorescence, instruments.camera, 24, 10),
    (scenes.organs, instruments.ct, 10, 0),
    (scenes.anatomy, instruments.blurred, 8, 0),
    (scenes.puncta, dark_camera, 20, 14),
]


def make_kernel(random: scenes.Random, is_volume: bool) -> Array:
    """Mostly Gaussians, some with a halo, and in planes also discs and streaks."""
    at = np.indices((15, 9, 9) if is_volume else (19, 19)).astype(float)
    at -= at.mean(axis=tuple(range(1, at.ndim)), keepdims=True)
    width, kind = instruments.between(random, 0.6, 1.7 if is_volume else 2.8), 1 if is_volume else random.random()
    if kind < 0.12:
        kernel = np.clip(1.8 * width + 0.5 - np.hypot(*at), 0, 1)
    elif kind < 0.24:
        along, across = np.tensordot(np.linalg.qr(random.standard_normal((2, 2)))[0], at, 1)
        kernel = np.clip(1 - np.abs(across), 0, 1) * (np.abs(along) < 3 * width)
    else:
        at[0] /= random.uniform(1, 2.2 if is_volume else 1.3)
        squares = np.sum(at**2, axis=0) / (2 * width**2)
        kernel = np.exp(-squares) + random.choice([0, 0, 0.03]) * np.exp(-squares / 6)
    return np.asarray(kernel / kernel.sum())


class Case:
    def __init__(self, kind: int, number: int, is_volume: bool) -> None:
        scene, instrument, *_ = KINDS[kind]
        random = np.random.default_rng([100 + kind, number, is_volume])
        kernel = make_kernel(random, is_volume)
        wide = scene(random, (30, 62, 62) if is_volume else (158, 158))
        # The image is cut from a wider scene, as a real one is.
        seen = signal.fftconvolve(wide, kernel, "valid")
        noisy, blurred = instrument(random, seen.clip(0))
        inside = tuple(slice(size // 2, size // 2 + have) for size, have in zip(kernel.shape, noisy.shape, strict=True))
        before = seen[tuple(map(slice, noisy.shape))]
        reference = np.polyval(np.polyfit(before.ravel(), blurred.ravel(), 1), wide[inside])
        self.name = f"{scene.__name__}, {instrument.__name__}, {noisy.ndim}D"
        self.noisy, self.reference = five_axes(noisy), five_axes(reference)
        self.inputs = self.noisy, None, None
        keywords = {"number_of_work_units": 1, "normalize": True}
        self.job = _core.Job("deconvolution", keywords, self.noisy.shape, (1, 1, 1), False, (five_axes(kernel), None))
        (self.model,) = self.job.choose(self.inputs)
        self.features: Array = np.array(self.job.rule_inputs(self.inputs)[1])

    def gain(self, terms: Array) -> float:
        result = np.empty_like(self.noisy)
        self.job.filter(self.inputs, result, [self.job.with_terms(self.model, terms.tolist())], None, None)
        return gain_over(self.noisy, result, self.reference)


def fit() -> None:
    cases = [
        Case(kind, number, is_volume)
        for kind, (_, _, *counts) in enumerate(KINDS)
        for is_volume in (False, True)
        for number in range(counts[is_volume])
    ]
    # The weights and the penalties fall as the image's slopes rise above the noise.
    guess = np.zeros((len(TERMS), cases[0].features.size))
    guess[:, 0] = -3.2, -3.5, 1.5, -4.4, -4.0
    guess[:, 4] = -0.5, -0.5, 0.8, -1.2, -0.8
    table = guess
    for seed in range(4):
        table = improve(cases, table, guess, np.full(table.shape, 0.03), STEPS, seed)
    write_header(
        "DeblurringTable",
        "DeblurringRule",
        "fit_deblurring",
        "/** Each term's coefficient of each feature. */\n"
        f"constexpr std::array<DeblurringFeatures, 5> DeblurringTable{rows(table, TERMS)};",
    )
    print_gains([case.name for case in cases], in_parallel(lambda case: case.gain(table @ case.features), cases))
