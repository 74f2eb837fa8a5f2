"""The peers that run in Python. As a program it takes the arguments of tnc-time-filter, and runs once."""

import importlib
import sys
import time
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from images import Array, read, write
from skimage import filters, restoration


def apply(name: str, image: Array, parameters: Sequence[float]) -> Array:
    if name == "gaussian":
        return np.asarray(filters.gaussian(image, parameters[0], mode="reflect", preserve_range=True))
    if name in {"bm3d", "bm4d"}:
        return np.asarray(getattr(importlib.import_module(name), name)(image, parameters[0]), np.float32)
    if name == "tv":
        return np.asarray(restoration.denoise_tv_chambolle(image, weight=parameters[0], eps=parameters[1]))
    strength, sigma, patch = parameters
    distance = 7 if image.ndim == 2 else 3
    return np.asarray(restoration.denoise_nl_means(image, int(patch), distance, h=strength, sigma=sigma))


def main() -> None:
    _, name, source, result, _, *parameters = sys.argv[1:]
    image = read(Path(source))
    apply(name, image[(slice(16),) * image.ndim], list(map(float, parameters)))  # This loads its code.
    start = time.perf_counter()
    denoised = apply(name, image, list(map(float, parameters)))
    print(time.perf_counter() - start)
    write(Path(result), denoised)


if __name__ == "__main__":
    main()
