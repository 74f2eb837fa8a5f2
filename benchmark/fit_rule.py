"""Fits the automatic rule on simulated instruments, and writes src/noise/itkTNCRuleTable.h.

The estimate of the noise is the product's own, so the fit allows for its errors. The first guess is always the same, so
the result does not depend on the table that is compiled in. A last row, fitted likewise with the paper's loop, corrects
the weights of runs that reach their steady state.
"""

import instruments
import numpy as np
import scenes
from fitting import five_axes, improve, in_parallel, print_gains, rows, worth, write_header
from images import Array, gain_over

from itk_tnc import _core

TERMS = ("alpha", "beta", "intensity scale", "width", "starting edge")
FEATURES = 13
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
    (scenes.leaves, instruments.blurred, 30, 0),
    (scenes.leaves, instruments.mr, 30, 0),
    (scenes.phantom, instruments.white, 16, 0),
    (scenes.phantom, instruments.mr, 16, 0),
    (scenes.phantom, instruments.grainy, 16, 0),
    (scenes.plate, instruments.profilometer, 20, 0),
    (scenes.organs, instruments.low_dose_ct, 80, 0),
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
        self.noisy, self.reference = five_axes(noisy), five_axes(reference)
        self.inputs = self.noisy, None, None
        self.job, self.loop = (
            _core.Job(method, {"number_of_work_units": 1}, self.noisy.shape, self.spacing, False, None)
            for method in ("fast", "splitting")
        )
        (self.model,) = self.job.choose(self.inputs)
        depth, features = self.job.rule_inputs(self.inputs)
        self.features = np.outer([1 - depth, depth], features).ravel()

    def gain(self, terms: Array, settles: bool = False) -> float:
        job, result = self.loop if settles else self.job, np.empty_like(self.noisy)
        job.filter(self.inputs, result, [job.with_terms(self.model, terms.tolist())], None, None)
        return gain_over(self.noisy, result, self.reference)


def settle(cases: list[Case], table: Array, row: Array) -> Array:
    """One round for the row that is added to the terms of alpha and beta."""
    step, pull = STEPS[0], 0.3

    def explore(case: Case) -> Array:
        shifts = row @ case.features + step * np.array([-1, 0, 1])
        return np.array([case.gain(table @ case.features + s * np.array([1, 1, 0, 0, 0]), True) for s in shifts])

    gains = in_parallel(explore, cases)
    print(f"The paper's loop: mean gain {gains[:, 1].mean():.3f} dB", flush=True)
    below, middle, above = worth(gains).T
    features = np.array([case.features for case in cases])
    hessian = features.T * (np.abs(2 * middle - below - above) + 0.005) @ features + pull * np.eye(row.size)
    change: Array = step * np.linalg.solve(hessian, features.T @ (above - below) / 2 - pull * row / step)
    return row + change


def first_guess() -> Array:
    """Weights that suit white noise in an ordinary image, and a width that grows as detail fades."""
    table = np.zeros((len(TERMS), 2, FEATURES))
    table[..., 0] = np.log(np.array([[0.25, 0.3], [0.22, 0.045], [0.8, 1], [1, 1], [7, 6]]))
    table[1, :, 1] = 0.9
    table[3, :, 5:8] = -0.1, -0.1, -0.15
    table[4, :, 5] = -0.2
    return table.reshape(len(TERMS), -1)


def write(table: Array, settling: Array) -> None:
    planes, volumes = (rows(table.reshape(len(TERMS), 2, -1)[:, half], TERMS) for half in (0, 1))
    write_header(
        "RuleTable",
        "Rule",
        "fit_rule",
        "/** For planes and for volumes: each term's coefficient of each feature. */\n"
        f"constexpr std::array<std::array<Features, 5>, 2> RuleTable{{ {{\n{planes},\n{volumes},\n}} }};\n\n"
        "/** What a run that reaches its steady state adds to the terms of alpha and beta. */\n"
        f"constexpr std::array<Features, 2> SettlingTable{rows(settling.reshape(2, -1), ('planes', 'volumes'))};",
    )


def simulate() -> list[Case]:
    cases = [
        Case(kind, number, is_volume)
        for kind, (_, _, *counts) in enumerate(KINDS)
        for is_volume in (False, True)
        for number in range(counts[is_volume])
    ]
    return [case for case in cases if case.model.noise_sigma > 0]


def fit() -> None:
    cases = simulate()
    print(len(cases), "cases", flush=True)
    table = first_guess()
    pull = np.full(table.shape, 0.08)
    # Straight edges must not raise the width: the halo grows with it, and the start then blurs weaker edges away.
    pull[TERMS.index("width"), FEATURES - 1 :: FEATURES] = 1e6
    for seed in range(5):
        table = improve(cases, table, first_guess(), pull, STEPS, seed)
    table, settling = table.round(3), np.zeros(table.shape[1])
    for half in (0, 1):
        settling = settle(cases[half::2], table, settling)
    write(table, settling)
    print_gains([case.name for case in cases], in_parallel(lambda case: case.gain(table @ case.features), cases))
