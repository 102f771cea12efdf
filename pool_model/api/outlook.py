"""`outlook`, and its result: plain data, DataFrames and a figure."""

from html import escape
from typing import TYPE_CHECKING, Any

from pool_model.formats.scenario_file import Source, load_scenario
from pool_model.language import tr
from pool_model.reporting import outlook as words
from pool_model.reporting.fan_chart import fund_fan
from pool_model.reporting.terminal import outlook_report
from pool_model.ruin.finite import checked_horizon
from pool_model.simulation.bounds import checked_histories, checked_seed
from pool_model.simulation.outlook.figures import AccountOutlook, OutlookFigures
from pool_model.simulation.outlook.plan import HISTORIES, OutlookPlan

if TYPE_CHECKING:
    from pandas import DataFrame
    from plotly.graph_objects import Figure


def outlook(
    scenario: Source, horizon: float = 5, histories: int = HISTORIES, seed: int = 0
) -> "Outlook":
    """The risk of running out within a horizon, allowing for doubt about the figures.

    It is given for the fund, and for each member alone and under each rule, with the reserve or
    the contribution that would bring it down to the scenario's `target_risk`.

    Args:
        scenario: A Scenario, or anything that `load_scenario` takes.
        horizon: A number of periods, which need not be whole.
        histories: How many to simulate, from 100 to 1,000,000.
        seed: The same seed gives the same figures.

    Raises:
        InputError: If the scenario or an argument cannot be used, or the work is past a limit.

    Example:
        >>> from pool_model import load_example, outlook
        >>> guessed = load_example("village").replace(guess_error=0.2)
        >>> outlook(guessed, horizon=5).steps()["adds"].tolist()
        ['nothing', 'guess_error']
    """
    asked = checked_horizon(horizon), checked_histories(histories), checked_seed(seed)
    plan = OutlookPlan(load_scenario(scenario), *asked)
    return Outlook(OutlookFigures(plan, plan.run()))


class Outlook:
    """What `outlook` gives. Amounts are for one household, but for the fund's."""

    def __init__(self, figures: OutlookFigures) -> None:
        self._figures = figures

    def to_dict(self) -> dict[str, Any]:
        """The whole result as plain data, which is strict JSON."""
        figures, plan = self._figures, self._figures.plan

        def members(rule: int | None) -> list[dict[str, Any]]:
            names = (member.name for member in plan.scenario.members)
            return list(map(_plain, names, figures.members(rule)))

        return {
            "horizon": plan.calendar.horizon,
            "histories": plan.histories,
            "seed": plan.seed,
            "fund": _plain(tr("Whole fund"), figures.fund),
            "members": members(None),
            "rules": [
                {"name": rule.name, "members": members(index)}
                for index, rule in enumerate(plan.scenario.rules)
            ],
            "steps": [{"adds": adds or "nothing", "risk": r.value} for adds, r in figures.ladder],
        }

    def summary(self) -> "DataFrame":
        """One row for each account. `account` is "fund", "alone" or "pooled"."""
        import pandas as pd

        data = self.to_dict()
        accounts = [("fund", None, data["fund"]), *(("alone", None, m) for m in data["members"])]
        accounts += [("pooled", r["name"], m) for r in data["rules"] for m in r["members"]]
        needs = ("reserve_needed", "contribution_needed")
        rows = [
            (kind, rule, own["name"], own["risk"], *own["interval"], *map(own.get, needs))
            for kind, rule, own in accounts
        ]
        columns = ["account", "rule", "member", "risk", "risk_low", "risk_high", *needs]
        return pd.DataFrame(rows, columns=columns).astype(dict.fromkeys(needs, float))

    def steps(self) -> "DataFrame":
        """The fund's risk as typed, and then with each doubt that the pool has added in turn."""
        import pandas as pd

        return pd.DataFrame(self.to_dict()["steps"])

    def plot(self) -> "Figure":
        """The fan chart of the fund's balance, as a plotly figure."""
        from plotly.graph_objects import Figure

        return Figure(fund_fan(self._figures))

    def __repr__(self) -> str:
        return outlook_report(self._figures)

    def _repr_html_(self) -> str:
        figures = self._figures
        said = [words.remedy(figures), *words.cautions(figures), *figures.plan.scenario.notes]
        rungs = (f"{label}: {words.chance(risk)}" for label, risk in words.ladder(figures))
        html = [f"<h4>{escape(words.headline(figures))}</h4>"]
        html += [f"<p>{escape(text)}</p>" for text in said]
        html.append("<ul>" + "".join(f"<li>{escape(text)}</li>" for text in rungs) + "</ul>")
        return "\n".join([*html, self.summary().to_html(index=False, border=0, na_rep="")])


def _plain(name: str, account: AccountOutlook) -> dict[str, Any]:
    return {
        "name": name,
        "risk": account.risk.value,
        "interval": [account.risk.low, account.risk.high],
        "reserve_needed": account.reserve_needed,
        "contribution_needed": account.contribution_needed,
    }
