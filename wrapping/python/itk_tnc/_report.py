"""What a run did, under the names of tnc-denoise's JSON report."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from . import _core


class NoiseWarning(UserWarning):
    """The result may surprise, such as that no noise was found, or that detail could not be told from it."""


@dataclass(frozen=True)
class Part:
    """The values used for one channel of one volume, or of one slice in slicewise mode."""

    noise_sigma: float
    alpha: float
    beta: float
    gamma: float
    intensity_scale: float


@dataclass(frozen=True)
class EnergyTerms:
    """The energy's three terms, each with its weight."""

    curvature: float
    total_variation: float
    fidelity: float


@dataclass(frozen=True)
class Report(Part):
    """The values used for the first part, and how the iteration ended. The energy needs ``compute_energy=True``."""

    tau: float | None
    iterations: int
    converged: bool
    relative_change: float
    energy: float | None
    energy_terms: EnergyTerms | None
    tiles: int
    seconds: float
    parts: tuple[Part, ...]
    noise_model: str = "auto"
    notice: str | None = None
    number_of_spikes: int = 0
    number_of_filled_pixels: int = 0


def make_report(
    method: str, noise_model: str, models: Sequence[_core.Model], outcome: _core.Outcome, seconds: float, notice: str
) -> Report:
    parts = tuple(Part(m.noise_sigma, m.alpha, m.beta, m.gamma, m.intensity_scale) for m in models)
    energy = outcome.energy
    return Report(
        **vars(parts[0]),
        tau=models[0].tau if method == "splitting" else None,
        iterations=outcome.iterations,
        converged=outcome.converged,
        relative_change=outcome.relative_change,
        energy=energy.total if energy else None,
        energy_terms=EnergyTerms(energy.curvature, energy.total_variation, energy.fidelity) if energy else None,
        tiles=outcome.tiles,
        seconds=seconds,
        parts=parts,
        noise_model=noise_model,
        notice=notice or None,
        number_of_spikes=outcome.spikes,
        number_of_filled_pixels=outcome.filled,
    )
