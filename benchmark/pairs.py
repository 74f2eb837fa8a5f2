"""Real noise: our filters with no settings, against others at their best, on a user's noisy and reference images."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import mean

import numpy as np
from images import Array, gain_over, read
from peers import Denoiser, ladder
from programs import denoise
from tables import print_table

ITERATIONS = [1, 2, 3, 5, 8, 12, 18, 27, 40, 60, 90]
OURS = {"**Fast TNC**": "", "**Refined**": "--refine", "**The paper's loop**": "--solver splitting"}


@dataclass
class Pair:
    path: Path
    noisy: Array
    reference: Array
    inside: Array

    def gain(self, result: Array) -> float:
        return gain_over(self.noisy[self.inside], result[self.inside], self.reference[self.inside])


def find(folder: Path) -> dict[str, list[Pair]]:
    """NAME_noisy and NAME_reference, with NAME_mask where only part is to be scored. Each folder is a group."""
    groups = defaultdict(list)
    for path in sorted(folder.rglob("*_noisy.*")):
        reference, mask = (path.with_name(path.name.replace("_noisy.", f"_{kind}.")) for kind in ("reference", "mask"))
        if not reference.exists():
            raise FileNotFoundError(f"{path} has no {reference.name} beside it")
        noisy, clean = (read(file).astype(np.float32) for file in (path, reference))
        inside = read(mask) != 0 if mask.exists() else np.ones(noisy.shape, bool)
        if not noisy.shape == clean.shape == inside.shape or noisy.ndim not in {2, 3} or noisy.shape[-1] <= 4:
            raise OSError(f"{path} must be a grey 2D or 3D image of the same size as its reference and mask")
        groups[path.parent.name].append(Pair(path, noisy, clean, inside))
    if not groups:
        raise FileNotFoundError(f"{folder} holds no file named NAME_noisy, with any extension")
    return groups


def peers_for(pair: Pair) -> list[Denoiser]:
    sigma = float(np.std((pair.noisy - pair.reference)[pair.inside]))
    diffusion: dict[str, Sequence[float]] = {"iterations": ITERATIONS, "conductance": ladder(2, 1.4)}
    return [
        Denoiser("Gaussian blur", "gaussian", {"width": ladder(1.2, 1.15)}, is_python=True),
        Denoiser("ITK curvature diffusion", "curvature-diffusion", diffusion),
        Denoiser("ITK gradient diffusion", "gradient-diffusion", diffusion),
        Denoiser("ITK curvature flow", "curvature-flow", {"iterations": ITERATIONS, "step": ladder(0.08, 1.25)}),
        Denoiser("ITK bilateral", "bilateral", {"domain": ladder(1.2, 1.2), "range": ladder(4 * sigma, 1.4)}),
    ]


def gains(pair: Pair) -> list[float]:
    ours = [denoise(pair.path, f"--output-type float {flags}").image for flags in OURS.values()]
    theirs = [
        peer.apply(pair.noisy, peer.tune([(pair.noisy, pair.reference)], lambda result, _: pair.gain(result)))
        for peer in peers_for(pair)
    ]
    return [pair.gain(result) for result in ours + theirs]


def compare(groups: dict[str, list[Pair]]) -> None:
    labels = [peer.label for peer in peers_for(next(iter(groups.values()))[0])]
    print_table(
        "Mean gain over the noisy image, dB",
        ["Group", "Images", *OURS, *labels],
        (
            [name, len(pairs), *(f"{mean(column):.2f}" for column in zip(*map(gains, pairs), strict=True))]
            for name, pairs in groups.items()
        ),
    )
