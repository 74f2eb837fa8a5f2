"""Fits the automatic rule on simulated instruments, and writes src/noise/itkTNCRuleTable.h.

A round filters each case with terms near the current ones, and models its gain as a quadratic in the five terms. The
table then takes a damped Newton step on the sum. The estimate of the noise is the product's own, so the fit allows for
its errors. The first guess is always the same, so the result does not depend on the table that is compiled in.
"""

import os
import subprocess
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations_with_replacement
from pathlib import Path

import instruments
import numpy as np
import scenes
from images import Array

from itk_tnc import _core

TABLE = Path(__file__).resolve().parents[1] / "src/noise/itkTNCRuleTable.h"
TERMS = ("alpha", "beta", "intensity scale", "width", "starting edge")
FEATURES = 12
STEPS = np.array([0.25, 0.35, 0.4, 0.15, 0.35])

# The scene, the instrument, and the numbers of planes and of volumes.
KINDS: list[tuple[scenes.Scene, instruments.Instrument, int, int]] = [
    (scenes.photograph, instruments.white, 90, 0),
    (scenes.photograph, instruments.camera, 30, 0),
    (scenes.photograph, instruments.blurred, 25, 0),
    (scenes.photograph, instruments.enlarged, 12, 0),
    (scenes.leaves, instruments.white, 90, 0),
    (scenes.leaves, instruments.ct, 15, 0),
    (scenes.anatomy, instruments.white, 30, 36),
    (scenes.anatomy, instruments.mr, 30, 30),
    (scenes.anatomy, instruments.ct, 20, 8),
    (scenes.anatomy, instruments.blurred, 8, 10),
    (scenes.anatomy, instruments.enlarged, 8, 4),
    (scenes.organs, instruments.ct, 50, 16),
    (scenes.fluorescence, instruments.camera, 70, 28),
    (scenes.fluorescence, instruments.photon_counter, 32, 12),
    (scenes.fluorescence, instruments.white, 10, 4),
    (scenes.surface, instruments.profilometer, 40, 4),
]


class Case:
    def __init__(self, kind: int, number: int, is_volume: bool) -> None:
        scene, instrument, *_ = KINDS[kind]
        random = np.random.default_rng([kind, number, is_volume])
        thickness = random.choice([1, 1, 1, 2, 3]) if is_volume else 1
        clean = scene(random, (12 * thickness, 72, 72) if is_volume else (192, 192))
        noisy, reference = instrument(random, clean[::thickness] if is_volume else clean)
        self.name = f"{scene.__name__}, {instrument.__name__}, {noisy.ndim}D"
        self.spacing = (float(thickness), 1.0, 1.0)
        self.noisy, self.reference = (a.astype("f4")[(None,) * (4 - a.ndim)][..., None] for a in (noisy, reference))
        self.inputs = self.noisy, None, None
        self.job = _core.Job("fast", {"number_of_work_units": 1}, self.noisy.shape, self.spacing, False)
        (self.model,) = self.job.choose(self.inputs)
        depth, features = self.job.rule_inputs(self.inputs)
        self.features = np.outer([1 - depth, depth], features).ravel()

    def gain(self, terms: Array) -> float:
        result = np.empty_like(self.noisy)
        self.job.filter(self.inputs, result, [self.job.with_terms(self.model, terms.tolist())], None, None)
        before, after = (np.mean((image - self.reference) ** 2) for image in (self.noisy, result))
        return float(10 * np.log10(before / after))


def worth(gains: Array) -> Array:
    """A decibel counts less the more there are already, and harm counts three times."""
    return np.where(gains > 0, 8 * np.log1p(np.abs(gains) / 8), 3 * gains)


def improve(cases: list[Case], table: Array, seed: int) -> Array:
    """One round. A weak pull towards the first guess holds the coefficients that few cases bear on."""
    count = len(TERMS)
    pairs = list(combinations_with_replacement(range(count), 2))
    turned = np.linalg.qr(np.random.default_rng(seed).standard_normal((count, count)))[0]
    corners = [np.eye(count)[i] + np.eye(count)[j] * (-1) ** (i + j) for i, j in pairs if i != j]
    points = np.vstack([np.zeros(count), np.eye(count), -np.eye(count), 0.7 * np.array(corners)]) @ turned
    solve = np.linalg.pinv(
        np.column_stack([np.ones(len(points)), points, *(points[:, i] * points[:, j] for i, j in pairs)])
    )

    def explore(case: Case) -> Array:
        return np.array([case.gain(table @ case.features + STEPS * point) for point in points])

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        gains = np.array(list(pool.map(explore, cases)))
    print(f"Round {seed + 1}: mean gain {gains[:, 0].mean():.3f} dB, least {gains[:, 0].min():.2f}", flush=True)

    pull = 0.08
    hessian = pull * np.eye(table.size)
    gradient = pull * ((first_guess() - table) / STEPS[:, None]).ravel()
    for case, coefficients in zip(cases, worth(gains) @ solve.T):
        bend = np.zeros((count, count))
        bend[tuple(np.transpose(pairs))] = coefficients[1 + count :]
        values, vectors = np.linalg.eigh(-(bend + bend.T))
        damped = vectors * (np.abs(values) + 0.005) @ vectors.T
        hessian += np.kron(damped, np.outer(case.features, case.features))
        gradient += np.kron(coefficients[1 : 1 + count], case.features)
    step: Array = STEPS[:, None] * np.linalg.solve(hessian, gradient).reshape(table.shape)
    return table + step


def first_guess() -> Array:
    """Weights that suit white noise in an ordinary image, and a width that grows as detail fades."""
    table = np.zeros((len(TERMS), 2, FEATURES))
    table[..., 0] = np.log(np.array([[0.25, 0.3], [0.22, 0.045], [0.8, 1], [1, 1], [7, 6]]))
    table[1, :, 1] = 0.9
    table[3, :, 5:8] = -0.1, -0.1, -0.15
    table[4, :, 5] = -0.2
    return table.reshape(len(TERMS), -1)


def write(table: Array) -> None:
    def rows(half: int) -> str:
        numbers = (", ".join(f"{value:.3f}" for value in row) for row in table.reshape(len(TERMS), 2, -1)[:, half])
        return "{ {\n" + "".join(f"{{ {row} }}, // {term}\n" for row, term in zip(numbers, TERMS)) + "} },\n"

    TABLE.write_text(
        "// Written by benchmark/fit_rule.py.\n#ifndef itkTNCRuleTable_h\n#define itkTNCRuleTable_h\n\n"
        '#include "noise/itkTNCRule.h"\n\nnamespace itk::tnc::detail\n{\n'
        "/** For planes and for volumes: each term's coefficient of each feature. */\n"
        f"constexpr std::array<std::array<Features, 5>, 2> RuleTable{{ {{\n{rows(0)}{rows(1)}}} }};\n"
        "} // namespace itk::tnc::detail\n\n#endif\n"
    )
    subprocess.run(["clang-format", "-i", TABLE], check=True)


def fit() -> None:
    cases = [
        Case(kind, number, is_volume)
        for kind, (_, _, *counts) in enumerate(KINDS)
        for is_volume in (False, True)
        for number in range(counts[is_volume])
    ]
    cases = [case for case in cases if case.model.noise_sigma > 0]
    print(len(cases), "cases", flush=True)
    table = first_guess()
    for seed in range(5):
        table = improve(cases, table, seed)
        write(table)
    for name in dict.fromkeys(case.name for case in cases):
        gains = [case.gain(table @ case.features) for case in cases if case.name == name]
        print(f"{name:36} {len(gains):4} cases, mean gain {np.mean(gains):5.2f} dB, least {min(gains):5.2f}")
