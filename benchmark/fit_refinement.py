"""Fits the refinement's rule on the automatic rule's cases, and writes src/noise/itkTNCRefinementTable.h.

The squared error is a quadratic in the share. Its two coefficients are measured at a few values of the other three
terms, and interpolated between them, so the search for the table filters nothing.
"""

from itertools import product

import fit_rule
import numpy as np
from fitting import in_parallel, monomials, print_gains, rows, write_header
from images import Array
from scipy import optimize

from itk_tnc import _core

TERMS = ("share", "noise in the mean", "noise in the deviations", "kept pilot")

# The bounds of WeightsOf in itkTNCRule.cxx.
LARGEST_SHARE = 1.3
MIDDLES, HALF_RANGES = np.array([1.0, 0.8, 0.9]), np.array([1.4, 0.8, 0.6])
POINTS = np.vstack([np.zeros(3), np.eye(3), -np.eye(3), 0.8 * np.array(list(product((-1, 1), repeat=3)))])


def explore(case: fit_rule.Case) -> Array:
    """At each point: the error's terms in the share and in its square, over the error without refinement."""
    job = _core.Job("fast", {"number_of_work_units": 1, "refine": True}, case.noisy.shape, case.spacing, False, None)
    pilot, result = np.empty_like(case.noisy), np.empty_like(case.noisy)
    case.job.filter(case.inputs, pilot, [case.model], None, None)
    error = pilot - case.reference
    found = []
    for point in POINTS:
        job.filter(case.inputs, result, [case.model.with_refinement([1, *(MIDDLES + HALF_RANGES * point)])], None, None)
        found.append([2 * np.mean(error * (result - pilot)), np.mean((result - pilot) ** 2)])
    return np.asarray(np.array(found) / np.mean(error**2))


def fit() -> None:
    cases = fit_rule.simulate()
    measured = in_parallel(explore, cases)
    features = np.array([case.features for case in cases])
    solve = np.linalg.pinv(monomials(POINTS)).T
    # The second coefficient spans orders of magnitude, and the first goes with its root.
    sizes = np.sqrt(measured[..., 1] + 1e-9)
    size_model, cosine_model = np.log(sizes) @ solve, measured[..., 0] / sizes @ solve
    guess = np.zeros((len(TERMS), 2, fit_rule.FEATURES))
    guess[..., 0] = [[0.7], [0.3], [0.6], [0.9]]

    def gains(table: Array) -> Array:
        terms = features @ table.reshape(len(TERMS), -1).T
        share = terms[:, 0].clip(0, LARGEST_SHARE)
        basis = monomials(((terms[:, 1:] - MIDDLES) / HALF_RANGES).clip(-1, 1))
        step = share * np.exp(np.sum(basis * size_model, axis=1))
        return np.asarray(-10 * np.log10(np.maximum(1 + step * np.sum(basis * cosine_model, axis=1) + step**2, 0.1)))

    def cost(table: Array) -> float:
        # Harm counts four times as much as a gain, with a smooth change between the two.
        each = gains(table)
        return float(np.sum(1.5 * np.hypot(each, 0.02) - 2.5 * each) + 0.3 * np.sum((table - guess.ravel()) ** 2))

    table = optimize.minimize(cost, guess.ravel(), method="L-BFGS-B", options={"maxfun": 50000}).x.round(3)
    planes, volumes = (rows(table.reshape(guess.shape)[:, half], TERMS) for half in (0, 1))
    write_header(
        "RefinementTable",
        "Rule",
        "fit_refinement",
        "/** For planes and for volumes: each term's coefficient of each feature. */\n"
        f"constexpr std::array<std::array<Features, 4>, 2> RefinementTable{{ {{\n{planes},\n{volumes},\n}} }};",
    )
    print_gains([case.name for case in cases], gains(table))
