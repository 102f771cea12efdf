"""What both solvers of the renewal equation do at its two ends. Amounts are in mean payments."""

import numpy as np

from pool_model.support.arrays import Floats

SEED = 1e-3  # so close to zero, ψ has a formula
DEPTH = 1e-11  # a solution stops where ψ falls below this
NOISE = 1e-12


def near_zero(load: float, kernel: Floats) -> Floats:
    """ψ from p = π/c. With K = ρ - p, 1 - ψ is (1 - ρ)e^K to within (1 - ρ)K²/2."""
    return np.asarray(load - (1 - load) * np.expm1(np.maximum(load - kernel, 0)))


def seed_error(load: float) -> float:
    """The error of `near_zero` up to SEED, where K ≤ ρu."""
    return (1 - load) * (load * SEED) ** 2


def rounding_drift(load: float) -> float:
    """The relative error in ln ψ that rounding in 1 - ρ causes."""
    return 1e-15 / (1 - load)


def fade(risk: Floats, error: Floats, beyond: Floats, rate: float) -> None:
    """Continue ψ, in place, where reserves lie a positive distance `beyond` the solution's end.

    ψ lies between 0 and its last value there, which is under DEPTH. Its last rate leads on.
    """
    if (past := beyond > 0).any():
        error[past] += risk[past]
        risk[past] *= np.exp(-np.minimum(rate * beyond[past], 600))
