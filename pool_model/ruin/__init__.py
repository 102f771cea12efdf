"""The probability ψ(u) that an account with a reserve u is ever ruined. Start at `Solver`.

With the income c, stop-loss transform π and load ρ of an `Account`, and p = π/c, ψ solves

    ψ(u) = p(u) - ∫₀ᵘ ψ(u - x) p'(x) dx,    ψ(0) = ρ.

That is the renewal equation of the Cramér–Lundberg model. `Solver` takes the first method that
fits: `exponential`, `octaves` or `renewal`. They count money in mean payments. `finite` has ruin
within a horizon.
"""

from pool_model.ruin.curve import CertainRuin, Curve, NoClaims, Solution
from pool_model.ruin.exponential import closed_form
from pool_model.ruin.octaves import solve_octaves
from pool_model.ruin.renewal import GridSolution
from pool_model.scenario.account import Account
from pool_model.support.clock import check_deadline

# From this load on ruin is certain: it is 1 but for rounding.
CERTAIN_LOAD = 1 - 1e-12


class Solver:
    """Solves the accounts of one pool. Accounts that differ only in scale are solved once."""

    def __init__(self) -> None:
        self._solved: dict[bytes, Solution] = {}

    def curve(self, account: Account) -> Curve:
        check_deadline()
        unit = account.mean_payment
        if not account.outgo:
            return Curve(NoClaims(), unit)
        if account.load >= CERTAIN_LOAD:
            return Curve(CertainRuin(), unit)
        if (key := account.key) not in self._solved:
            scaled = account.in_units_of(unit)
            self._solved[key] = closed_form(scaled) or solve_octaves(scaled) or GridSolution(scaled)
        return Curve(self._solved[key], unit)
