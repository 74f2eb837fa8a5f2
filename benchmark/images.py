"""Clean images on a scale of 0 to 255, their noisy copies, and the measures of quality."""

from pathlib import Path
from typing import Any

import numpy as np
import SimpleITK as sitk
from numpy.typing import NDArray
from skimage import color, data, io, metrics

Array = NDArray[Any]

ITK_DATA = Path("/usr/share/doc/insighttoolkit5-examples/examples/Data")
TEMPLATES = Path("/usr/share/mricron/templates")


def read(path: Path) -> Array:
    return np.asarray(sitk.GetArrayFromImage(sitk.ReadImage(str(path))))


def write(path: Path, image: Array) -> Path:
    sitk.WriteImage(sitk.GetImageFromArray(image), str(path))
    return path


def grey(image: Array) -> Array:
    return np.asarray(255 * color.rgb2gray(image[..., :3]) if image.ndim == 3 else image, np.float32)


def head() -> Array:
    return read(TEMPLATES / "ch2.nii.gz").astype(np.float32)


def cameraman() -> Array:
    return grey(data.camera())


class Folder:
    """The user's images by name."""

    def __init__(self, path: Path | None) -> None:
        if path is None:
            self.images = {name: grey(getattr(data, name)()) for name in ("camera", "astronaut", "coins", "chelsea")}
            return
        files = [file for file in sorted(path.iterdir()) if file.suffix.lower() in {".png", ".tif", ".tiff", ".bmp"}]
        if not files:
            raise FileNotFoundError(f"{path} holds no PNG, TIFF or BMP images")
        self.images = {file.stem: grey(io.imread(file)) for file in files}

    def starting_with(self, prefix: str) -> dict[str, Array]:
        """The standard images that the manual's figures use or, if they are absent, all."""
        return {name: image for name, image in self.images.items() if name.lower().startswith(prefix)} or self.images


def add_noise(clean: Array, sigma: float, seed: int = 0) -> Array:
    """Gaussian, and not clipped."""
    return np.asarray(clean + np.float32(sigma) * np.random.default_rng(seed).standard_normal(clean.shape, np.float32))


def psnr(image: Array, clean: Array) -> float:
    return float(metrics.peak_signal_noise_ratio(clean, image, data_range=255))


def gain_over(noisy: Array, result: Array, reference: Array) -> float:
    """How much nearer to the reference the result is, in dB."""
    before, after = (np.mean((image - reference) ** 2) for image in (noisy, result))
    return float(10 * np.log10(before / after))


def ssim(image: Array, clean: Array) -> float:
    """With the Gaussian window of its authors' code."""
    return float(
        metrics.structural_similarity(clean, image, data_range=255, gaussian_weights=True, use_sample_covariance=False)
    )
