"""Clean images to fit the automatic rule on, scaled to 0..1. None of them is among those that it is checked on."""

from collections.abc import Callable
from functools import cache

import numpy as np
from images import ITK_DATA, TEMPLATES, Array, read
from PIL import Image
from scipy import ndimage
from skimage import color, data, restoration, transform

Shape = tuple[int, ...]
Random = np.random.Generator

PHOTOGRAPHS = "brick clock coffee grass hubble_deep_field immunohistochemistry moon page retina rocket text"
SLICES = "BrainT1Slice BrainProtonDensitySlice BrainMidSagittalSlice VisibleWomanHeadSlice VisibleWomanEyeSlice"


def scaled(image: Array) -> Array:
    result: Array = (image - image.min()) / max(np.ptp(image), 1e-9)
    return result


def smooth_noise(random: Random, shape: Shape, width: float) -> Array:
    """With a standard deviation of 1."""
    noise: Array = ndimage.gaussian_filter(random.standard_normal(shape), width, mode="wrap")
    return noise / float(noise.std())


def crop(random: Random, image: Array, shape: Shape) -> Array:
    """Somewhere about the middle, and smaller where the image is."""
    starts = [
        int(max(have - want, 0) * random.uniform(0.25, 0.75)) for have, want in zip(image.shape, shape, strict=True)
    ]
    return scaled(image[tuple(slice(start, start + want) for start, want in zip(starts, shape, strict=True))])


@cache
def _picture(name: str) -> Array:
    if name in SLICES:
        # These have noise of their own, which the filter would be blamed for removing.
        noisy = np.asarray(Image.open(ITK_DATA / f"{name}.png").convert("F"), float)
        return np.asarray(restoration.denoise_nl_means(noisy, 5, 6, h=5, sigma=4))
    picture = data.stereo_motorcycle()[0] if name == "motorcycle" else getattr(data, name)()
    return np.asarray(color.rgb2gray(picture) if picture.ndim == 3 else picture, float)


@cache
def _volume(number: int) -> Array:
    path = (TEMPLATES / "inia19-t1-brain.nii.gz", ITK_DATA / "KmeansTest_T1UCharRaw.nii.gz")[number]
    return np.asarray(read(path), float)


def photograph(random: Random, shape: Shape) -> Array:
    """Most are reduced, which lowers their own noise and makes them as sharp as their pixels allow."""
    picture = _picture(random.choice([*PHOTOGRAPHS.split(), *["motorcycle", "coffee", "rocket"] * 2]))
    if min(picture.shape) >= 2 * shape[0] and random.random() < 0.8:
        picture = transform.downscale_local_mean(picture, 2)[:-1, :-1]
    return crop(random, picture, shape)


def leaves(random: Random, shape: Shape) -> Array:
    """Shaded discs and thin bars that hide each other: sharp edges of all sizes, with flat areas between."""
    y, x = np.indices((2 * shape[0], 2 * shape[1]), np.float32)
    image = np.full(x.shape, 0.5, np.float32)
    count = int(10 ** random.uniform(1.3, 2.6))
    for radius in np.sort(3 / random.uniform(0.015, 1, count))[::-1]:
        row, column = random.uniform(0, x.shape)
        near = np.s_[
            max(int(row - 4 * radius), 0) : int(row + 4 * radius),
            max(int(column - 4 * radius), 0) : int(column + 4 * radius),
        ]
        angle = random.uniform(0, np.pi)
        along = (x[near] - column) * np.cos(angle) + (y[near] - row) * np.sin(angle)
        across = (y[near] - row) * np.cos(angle) - (x[near] - column) * np.sin(angle)
        length, width = (4 * radius, random.uniform(1, 3)) if random.random() < 0.3 else (radius, 0.7 * radius)
        inside = np.hypot(along / length, across / width) < 1
        image[near][inside] = random.random() + random.normal(0, 0.07) * along[inside] / length
    grain = 10 ** random.uniform(-2.3, -1.3) * smooth_noise(random, shape, 0.6) * (smooth_noise(random, shape, 15) > 0)
    return scaled(transform.downscale_local_mean(image, 2) + grain)


def phantom(random: Random, shape: Shape) -> Array:
    """A test object: even bars and discs, square to the grid and as sharp as its pixels, under gentle shading."""
    y, x = np.indices(shape)
    image = np.zeros(shape)
    for _ in range(random.integers(6, 50)):
        row, column = random.uniform(0, shape)
        reach = np.abs([y - row, x - column]) / random.uniform(4, 30, (2, 1, 1))
        image[(np.hypot(*reach) if random.random() < 0.4 else reach.max(axis=0)) < 1] = random.random()
    return scaled(image + random.uniform(0, 0.08) * smooth_noise(random, shape, 14))


def anatomy(random: Random, shape: Shape) -> Array:
    if len(shape) == 2 and random.random() < 0.7:
        return crop(random, ndimage.zoom(_picture(random.choice(SLICES.split())), random.uniform(0.8, 2)), shape)
    volume = _volume(int(random.random() < 0.3))
    if len(shape) == 2:
        return crop(random, volume[int(len(volume) * random.uniform(0.35, 0.65))], shape)
    step = random.uniform(0.8, 1.8)
    part = crop(random, volume, tuple(round(size * step) for size in shape))
    return scaled(ndimage.zoom(ndimage.gaussian_filter(part, 0.3 * step), 1 / step))


def fluorescence(random: Random, shape: Shape) -> Array:
    """Cell bodies with fibres and spots, through a lens that blurs by 0.7 to 5 pixels."""
    blur = float(np.exp(random.uniform(np.log(0.7), np.log(5 if len(shape) == 2 else 3))))
    body = smooth_noise(random, shape, min(shape[-1] / 10, 9 * blur)) > random.uniform(-0.8, 0.8)
    fibres = np.abs(smooth_noise(random, shape, random.uniform(3, 6) * blur)) < 0.1
    spots = random.random(shape) < 10 ** random.uniform(-3.2, -1.7) / (1.5 * blur) ** len(shape)
    parts = (body * np.exp(0.3 * smooth_noise(random, shape, 3 * blur)), fibres * body * 1.0, spots * 1.0)
    weights = random.dirichlet([0.8, 0.6, 0.5])
    image = sum(
        weight * scaled(ndimage.gaussian_filter(part, blur)) for weight, part in zip(weights, parts, strict=True)
    )
    return scaled(np.asarray(image))


def puncta(random: Random, shape: Shape) -> Array:
    """Vesicles and thin fibres in the dark, before any lens has blurred them."""
    count = max(int(np.prod(shape) * 10 ** random.uniform(-3.7, -2.2)), 5)
    spots = np.zeros(shape)
    spots[tuple(random.integers(shape, size=(count, len(shape))).T)] = np.exp(0.5 * random.standard_normal(count))
    sheets = [np.abs(smooth_noise(random, shape, random.uniform(5, 12))) < 0.08 for _ in shape[1:]]
    parts = (spots, np.all(sheets, axis=0) * 1.0, (smooth_noise(random, shape, 9) > 0.5) * 1.0)
    weights, size = [1, random.uniform(0, 0.7), random.uniform(0, 0.1)], random.uniform(0.6, 1.3)
    return scaled(np.tensordot(weights, [scaled(ndimage.gaussian_filter(part, size)) for part in parts], 1))


def organs(random: Random, shape: Shape) -> Array:
    """Areas of nearly even value within an outline, with vessels and some grain, as in a CT slice."""
    radius = np.hypot(*np.ogrid[-1 : 1 : shape[-2] * 1j, -1 : 1 : shape[-1] * 1j])
    image = 1 + 0.015 * smooth_noise(random, shape, 4)
    for contrast, width, level in ((-0.15, 9, 0.4), (0.06, 5, 0.5), (0.12, 2, 1.7), (0.5, 4, 2), (-0.8, 12, 1.3)):
        image += contrast * (smooth_noise(random, shape, width * random.uniform(0.7, 1.3)) > level)
    body = ndimage.gaussian_filter(image.clip(0), random.uniform(0.4, 0.9))
    # Tissue has grain down to the pixel, and more of it in bone and lung.
    grain = (
        random.uniform(0.009, 0.035)
        * (1 + 2 * np.abs(body - 1))
        * smooth_noise(random, shape, random.uniform(0.3, 0.7))
    )
    return scaled((body + grain) * ndimage.gaussian_filter(1.0 * (radius < 0.9), 0.7))


def surface(random: Random, shape: Shape) -> Array:
    """A tilted or curved part with creases, steps and some roughness. It is not scaled: slopes are about 1."""
    grid = np.indices(shape)

    def plane() -> Array:
        return np.asarray(np.tensordot(random.standard_normal(len(shape)), grid - shape[-1] * random.random(), 1))

    heights = plane() * random.choice([0, 0.3, 1]) + random.choice([0, 5, 15]) * smooth_noise(random, shape, 30)
    for _ in range(random.integers(3)):
        heights += random.uniform(0.05, 0.6) * np.abs(plane())
    heights += 10 ** random.uniform(-0.5, 1) * (smooth_noise(random, shape, 20) > random.uniform(0.5, 2.5))
    return np.asarray(heights + 10 ** random.uniform(-2.6, -1) * smooth_noise(random, shape, random.uniform(1.5, 5)))


def plate(random: Random, shape: Shape) -> Array:
    """A flat or slightly warped part that lies askew."""
    tilt = np.tensordot(random.standard_normal(len(shape)), np.indices(shape), 1)
    return np.asarray(tilt + random.choice([0, 0, 0.5]) * smooth_noise(random, shape, 50))


Scene = Callable[[Random, Shape], Array]
