"""What the fits of the rules share. In each rule, the terms are linear in the features of a case."""

import os
import subprocess
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations_with_replacement
from pathlib import Path
from typing import Any, Protocol

import numpy as np
from images import Array

NOISE = Path(__file__).resolve().parents[1] / "src/noise"


class Trial(Protocol):
    features: Array

    def gain(self, terms: Array) -> float: ...


def five_axes(image: Array) -> Array:
    return image.astype("f4")[(None,) * (4 - image.ndim)][..., None]


def in_parallel(function: Callable[[Any], Any], cases: Sequence[Any]) -> Array:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return np.array(list(pool.map(function, cases)))


def worth(gains: Array) -> Array:
    """A decibel counts less the more there are already, and harm counts three times."""
    return np.where(gains > 0, 8 * np.log1p(np.abs(gains) / 8), 3 * gains)


def monomials(points: Array) -> Array:
    """Of a quadratic: 1, the coordinates, and their products."""
    pairs = combinations_with_replacement(range(points.shape[1]), 2)
    return np.column_stack([np.ones(len(points)), points, *(points[:, i] * points[:, j] for i, j in pairs)])


def improve(cases: Sequence[Trial], table: Array, guess: Array, pull: Array, steps: Array, seed: int) -> Array:
    """Filters each case with terms near the table's, models its gain as a quadratic in them, and takes a damped Newton
    step on the sum. A weak pull towards the first guess holds the coefficients that few cases bear on.
    """
    count = len(steps)
    pairs = list(combinations_with_replacement(range(count), 2))
    turned = np.linalg.qr(np.random.default_rng(seed).standard_normal((count, count)))[0]
    corners = [np.eye(count)[i] + np.eye(count)[j] * (-1) ** (i + j) for i, j in pairs if i != j]
    points = np.vstack([np.zeros(count), np.eye(count), -np.eye(count), 0.7 * np.array(corners)]) @ turned
    gains = in_parallel(lambda case: [case.gain(table @ case.features + steps * point) for point in points], cases)
    print(f"Round {seed + 1}: mean gain {gains[:, 0].mean():.3f} dB, least {gains[:, 0].min():.2f}", flush=True)

    hessian = np.diag(pull.ravel())
    gradient = (pull * (guess - table) / steps[:, None]).ravel()
    for case, coefficients in zip(cases, worth(gains) @ np.linalg.pinv(monomials(points)).T, strict=True):
        bend = np.zeros((count, count))
        bend[tuple(np.transpose(pairs))] = coefficients[1 + count :]
        values, vectors = np.linalg.eigh(-(bend + bend.T))
        damped = vectors * (np.abs(values) + 0.005) @ vectors.T
        hessian += np.kron(damped, np.outer(case.features, case.features))
        gradient += np.kron(coefficients[1 : 1 + count], case.features)
    step: Array = steps[:, None] * np.linalg.solve(hessian, gradient).reshape(table.shape)
    return table + step


def print_gains(names: Sequence[str], gains: Array) -> None:
    for name in dict.fromkeys(names):
        own = gains[np.array(names) == name]
        print(f"{name:36} {len(own):4} cases, mean gain {own.mean():5.2f} dB, least {own.min():5.2f}")


def rows(values: Array, names: Sequence[str]) -> str:
    numbers = (", ".join(f"{value:.3f}" for value in row) for row in values)
    return "{ {\n" + "".join(f"// {name}\n{{ {row} }},\n" for row, name in zip(numbers, names, strict=True)) + "} }"


def write_header(name: str, included: str, script: str, declarations: str) -> None:
    path = NOISE / f"itkTNC{name}.h"
    licence = "".join((NOISE / "itkTNCRule.h").read_text().partition("*/\n")[:2])
    path.write_text(
        f"{licence}// Written by benchmark/{script}.py.\n#ifndef itkTNC{name}_h\n#define itkTNC{name}_h\n\n"
        f'#include "noise/itkTNC{included}.h"\n\nnamespace itk::tnc::detail\n{{\n{declarations}\n'
        "} // namespace itk::tnc::detail\n\n#endif\n"
    )
    subprocess.run(["clang-format", "-i", path], check=True)
