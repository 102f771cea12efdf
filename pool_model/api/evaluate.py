"""`evaluate`, and its result: plain data, DataFrames and a figure."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict
from functools import cached_property
from html import escape
from typing import TYPE_CHECKING, Any

import numpy as np

from pool_model.api.arguments import flag, unwrapped
from pool_model.evaluation.accounts import AccountResult, RuleResult, check_bracket
from pool_model.evaluation.conditions import status_of
from pool_model.evaluation.reserves import checked_reserves, common_grid
from pool_model.evaluation.result import Evaluation
from pool_model.formats.scenario_file import Source, load_scenario
from pool_model.language import tr
from pool_model.language.retelling import retold_names, retold_notes
from pool_model.reporting import terms, verdicts
from pool_model.reporting.retention import retention_sentence
from pool_model.reporting.terminal import text_report
from pool_model.reporting.warnings import warnings
from pool_model.scenario.model import Member, Rule
from pool_model.support.arrays import Floats

if TYPE_CHECKING:
    from pandas import DataFrame
    from plotly.graph_objects import Figure


def evaluate(
    scenario: Source,
    reserves: Iterable[float] | None = None,
    horizon: float | None = None,
    *,
    bracket: bool = False,
) -> "Result":
    """The risk of ruin of the fund, and of each member alone and under each rule.

    Args:
        scenario: A Scenario, or anything that `load_scenario` takes.
        reserves: Where to give each curve. The default is a grid that shows them all.
        horizon: A number of periods within which ruin counts, or None for ruin ever.
        bracket: Add rigorous lower and upper bounds on the risk of ruin ever.

    Raises:
        InputError: If the scenario or an argument cannot be used.

    Example:
        >>> from pool_model import evaluate, load_example
        >>> evaluate(load_example("village")).summary().loc[0, "verdict"]
        'guaranteed'
    """
    bracket = flag(bracket, "bracket")
    check_bracket(bracket, horizon)
    asked = None if reserves is None else checked_reserves(unwrapped(reserves))
    return Result(Evaluation(load_scenario(scenario), horizon), asked, bracket)


class Result:
    """What `evaluate` gives. Amounts and risks are for one household, but for the fund's."""

    def __init__(self, found: Evaluation, reserves: Floats | None, bracket: bool) -> None:
        self._found, self.scenario, self.horizon = found, found.scenario, found.horizon
        self._asked, self._bracket = reserves, bracket

    def to_dict(self) -> dict[str, Any]:
        """The whole result as plain data, which is strict JSON."""
        asked = self._reserves, self._bracket
        return {
            "reserves": self._reserves.tolist(),
            "horizon": self.horizon,
            "fund": self._found.fund.to_dict(*asked),
            "members": [member.to_dict(*asked) for member in self._found.alone],
            "rules": [rule.to_dict(*asked) for rule in self._rules],
            "shape_pairs": [asdict(pair) for pair in self._found.shape_pairs],
        }

    def summary(self) -> "DataFrame":
        """One row for each rule and member: risks at their own reserve, needs, and the verdict."""
        rows = [
            {
                "rule": rule.name,
                "member": row.name,
                "households": row.count,
                "reserve": row.reserve,
                "contribution": found.pooled.contribution,
                "net_income": found.pooled.account.income,
                "expected_payments": found.pooled.account.outgo,
                "risk_alone": found.alone.at_reserve,
                "risk_pooled": found.pooled.at_reserve,
                "reserve_needed_alone": _finite_or_inf(found.alone.reserve_needed),
                "reserve_needed_pooled": _finite_or_inf(found.pooled.reserve_needed),
                "verdict": found.verdict.kind,
                "in_words": verdicts.verdict(found.summary),
            }
            for rule in self._rules
            for row, found in zip(self.scenario.members, rule.members, strict=True)
        ]
        return _frame(rows)

    def curves(self) -> "DataFrame":
        """One row for each account and reserve. `account` is "fund", "alone" or "pooled"."""
        import pandas as pd

        parts = []
        for kind, rule, account in self._accounts():
            risk, error = account.curve.estimate(self._reserves)
            columns = {"account": kind, "member": account.name, "rule": rule}
            numbers = {"reserve": self._reserves, "risk": risk, "error": error}
            if self._bracket:
                numbers["lower"], numbers["upper"] = account.bracket(self._reserves)
            parts.append(_frame(columns | numbers))
        return pd.concat(parts, ignore_index=True).astype({"rule": parts[0]["member"].dtype})

    def conditions(self) -> "DataFrame":
        """One row for each rule, condition and place: a payer, a claimant, or both."""
        names, rows = [member.name for member in self.scenario.members], []
        for index, rule in enumerate(self.scenario.rules):
            for name, check in self._found.checks(index).items():
                of_claimant = name in {"full_allocation", "scale_family"}
                rows += [
                    {
                        "rule": rule.name,
                        "condition": name,
                        "payer": None if of_claimant else names[place[0]],
                        "claimant": names[place[-1]] if of_claimant or len(place) > 1 else None,
                        "actual": check.actual[place],
                        "required": check.required[place],
                        "status": status_of(float(check.gap[place])),
                    }
                    for place in np.ndindex(check.gap.shape)
                ]
        return _frame(rows)

    def plot(
        self,
        rule: str | Rule | None = None,
        members: Iterable[str | Member] | None = None,
        *,
        log: bool | None = None,
    ) -> "Figure":
        """The Design tab's charts as one plotly figure, with this rule, or the first, in bold.

        It draws the `members` named, or else up to nine of the worst off, and the whole fund.
        Each chart gets the scales that suit it, unless `log` says which the risk is to have.
        """
        from pool_model.api.figure import result_figure

        log = None if log is None else flag(log, "log")
        return result_figure(self._found, rule, unwrapped(members), log)

    def __repr__(self) -> str:
        return text_report(self._found, self._asked, self._bracket)

    def _repr_html_(self) -> str:
        """How a notebook shows the result: for each rule the headline, warnings and verdicts."""
        found, scenario = self._found, self.scenario
        notes = [terms.basis_of_results(self.horizon, scenario), *retold_notes(scenario.notes)]
        html = [f"<h4>{escape(scenario.title or terms.UNTITLED())}</h4>"]
        html += [f"<p>{escape(note)}</p>" for note in notes]
        names = retold_names(scenario.rules)
        for index, (name, matrix) in enumerate(zip(names, found.matrices, strict=True)):
            members, pool = found.summaries(index), found.pools[index]
            lead = verdicts.headline(members, scenario), retention_sentence(pool)
            said = " ".join(filter(None, [*lead, *warnings(pool, matrix)]))
            columns = {
                tr("Member"): [member.name for member in members],
                tr("Risk alone"): [terms.own_risk(member.alone) for member in members],
                tr("Risk pooled"): [terms.own_risk(member.pooled) for member in members],
                tr("Verdict"): list(map(verdicts.marked_verdict, members)),
            }
            html.append(f"<p><b>{escape(name)}:</b> {escape(said)}</p>")
            html.append(_frame(columns).to_html(index=False, border=0))
        return "\n".join([*html, f"<p>{escape(terms.SIZES_AS_GIVEN())}</p>"])

    @cached_property
    def _reserves(self) -> Floats:
        if self._asked is not None:
            return self._asked
        return common_grid([account.span for _, _, account in self._accounts()])

    @cached_property
    def _rules(self) -> list[RuleResult]:
        return [self._found.rule(index) for index in range(len(self.scenario.rules))]

    def _accounts(self) -> Iterator[tuple[str, str | None, AccountResult]]:
        yield "fund", None, self._found.fund
        yield from (("alone", None, account) for account in self._found.alone)
        for rule in self._rules:
            yield from (("pooled", rule.name, member.pooled) for member in rule.members)


def _frame(data: Any) -> "DataFrame":
    import pandas as pd

    return pd.DataFrame(data)


def _finite_or_inf(needed: float | None) -> float:
    """A reserve needed for a column of numbers: infinite where none is enough."""
    return np.inf if needed is None else needed
