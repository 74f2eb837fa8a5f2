"""Simulated instruments. Each turns a clean image in 0..1 into a noisy one and what that would be without noise."""

from collections.abc import Callable

import numpy as np
from images import Array
from scenes import Random
from scipy import ndimage
from skimage.transform import iradon, radon, resize

Instrument = Callable[[Random, Array], tuple[Array, Array]]


def between(random: Random, low: float, high: float) -> float:
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def white(random: Random, clean: Array) -> tuple[Array, Array]:
    return clean + between(random, 0.007, 0.22) * random.standard_normal(clean.shape), clean


def profilometer(random: Random, heights: Array) -> tuple[Array, Array]:
    return heights + between(random, 0.04, 0.6) * random.standard_normal(heights.shape), heights


def blurred(random: Random, clean: Array) -> tuple[Array, Array]:
    """As after resampling: the noise is correlated within each slice, and the image is as soft."""
    widths = [0] * (clean.ndim - 2) + [random.uniform(0.45, 1.2)] * 2
    noise = ndimage.gaussian_filter(random.standard_normal(clean.shape), widths)
    soft = ndimage.gaussian_filter(clean, widths)
    return soft + between(random, 0.015, 0.15) * noise / noise.std(), soft


def grainy(random: Random, clean: Array) -> tuple[Array, Array]:
    """Noise that is coarser than the image's edges, as a scintillator or film makes it."""
    noise = ndimage.gaussian_filter(random.standard_normal(clean.shape), random.uniform(0.45, 1.2))
    return clean + between(random, 0.015, 0.15) * noise / noise.std(), clean


def enlarged(random: Random, clean: Array) -> tuple[Array, Array]:
    """Each pixel of a slice is repeated."""
    factor = int(random.integers(2, 5))
    noisy, small = white(random, ndimage.gaussian_filter(clean, 0.4 * factor)[..., ::factor, ::factor])
    return noisy.repeat(factor, -1).repeat(factor, -2), small.repeat(factor, -1).repeat(factor, -2)


def camera(random: Random, clean: Array) -> tuple[Array, Array]:
    """Photon and read noise, with 2 to 1000 photons in the brightest pixel."""
    photons = between(random, 2, 1000) * (clean + between(random, 0.005, 0.2))
    return random.poisson(photons) + random.choice([0, 0.5, 2]) * random.standard_normal(clean.shape), photons


def photon_counter(random: Random, clean: Array) -> tuple[Array, Array]:
    light = clean + between(random, 0.03, 1)
    photons = light * between(random, 0.03, 2) / light.mean()
    return random.poisson(photons).astype(float), photons


def _back_projected(random: Random, clean: Array, kernel: str, weakening: float) -> Array:
    """The noise that filtered back-projection makes of noisy sinograms."""
    size = max(clean.shape[-2:])
    angles = np.linspace(0, 180, size, endpoint=False)
    middle = clean if clean.ndim == 2 else clean.mean(axis=0)
    # The noise needs only a rough sinogram: how much each ray is weakened.
    rough = radon(resize(middle, (48, 48)) * (np.hypot(*np.ogrid[-24:24, -24:24]) < 23), angles[::4])
    deviation = np.exp(resize(rough, (round(1.45 * size), size)) / rough.max() * weakening)
    slices = [
        iradon(deviation * random.standard_normal(deviation.shape), angles, size, kernel, circle=False)
        for _ in range(clean.size // middle.size)
    ]
    return np.stack(slices)[:, : clean.shape[-2], : clean.shape[-1]].reshape(clean.shape)


def _aliased(random: Random, noise: Array) -> Array:
    """Pixels that are larger than the detector's fold the highest frequencies back."""
    return np.asarray(noise + ndimage.gaussian_filter(noise**2, 6) ** 0.5 * random.standard_normal(noise.shape))


def ct(random: Random, clean: Array) -> tuple[Array, Array]:
    """Kernels from the plain ramp to soft ones."""
    weakening, kernel = random.uniform(1.5, 3.5), random.choice(["ramp", "shepp-logan", "cosine", "hann"])
    noise = _back_projected(random, clean, kernel, weakening)
    if kernel == "ramp" and random.random() < 0.6:
        noise = _aliased(random, noise)
    return clean + between(random, 0.008, 0.07) * noise / noise.std(), clean


def low_dose_ct(random: Random, clean: Array) -> tuple[Array, Array]:
    """A large patient and a sharp kernel. As in dose studies, the aim is the scan at the normal dose."""
    level, dose, weakening = between(random, 0.02, 0.1), random.uniform(0.15, 0.35), random.uniform(3.5, 6)
    own, added = (_aliased(random, _back_projected(random, clean, "ramp", weakening)) for _ in range(2))
    normal = clean + level * dose**0.5 * own / own.std()
    return normal + level * (1 - dose) ** 0.5 * added / added.std(), normal


def mr(random: Random, clean: Array) -> tuple[Array, Array]:
    """Eight coils around the slices, every line or every second one sampled, SENSE, and the magnitude."""
    rows, columns = clean.shape[-2] // 2 * 2, clean.shape[-1]
    clean = clean[..., :rows, :]
    y, x = np.mgrid[-1 : 1 : rows * 1j, -1 : 1 : columns * 1j]
    towards = (x + 1j * y)[..., None] - random.uniform(1.2, 2) * np.exp(2j * np.pi * np.arange(8) / 8)
    coils = np.exp(0.4j * np.angle(towards)) / np.abs(towards) ** 2
    folds = int(random.integers(1, 3))
    aliased = np.moveaxis(coils.reshape(folds, rows // folds, columns, 8), 0, -1)
    shape = (*clean.shape[:-2], rows // folds, columns, 8, 1)
    unfolded = np.linalg.pinv(aliased) @ (random.standard_normal(shape) + 1j * random.standard_normal(shape))
    noise = np.moveaxis(unfolded[..., 0], -1, -3).reshape(clean.shape)
    sigma = np.sqrt((np.abs(np.linalg.pinv(aliased)) ** 2).sum(-1))
    scale = between(random, 0.008, 0.12) / noise.real.std()
    # The filter keeps local means, so the reference has the magnitude's bias, to a few percent of sigma.
    bias = scale * np.moveaxis(sigma, -1, 0).reshape(rows, columns)
    reference = np.sqrt(clean**2 + bias**2 * (1 + 0.57 * np.exp(-0.45 * (clean / bias) ** 2)))
    return np.abs(clean + scale * noise), reference
