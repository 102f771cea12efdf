"""`outlook`, and its result: plain data, DataFrames and a figure."""

from typing import TYPE_CHECKING, Any

from pool_model.api.arguments import position_of
from pool_model.formats.scenario_file import Source, load_scenario
from pool_model.language import tr
from pool_model.outlooks.answer import Answer
from pool_model.outlooks.curves import RiskCurve
from pool_model.outlooks.figures import AccountOutlook, OutlookFigures, find_outlook
from pool_model.outlooks.projection import horizon_for_scripts
from pool_model.outlooks.run import HISTORIES
from pool_model.reporting.fan_chart import fund_fan
from pool_model.reporting.outlook import unlike_the_page
from pool_model.reporting.terminal import outlook_report
from pool_model.scenario.horizon import checked_horizon
from pool_model.scenario.model import Rule
from pool_model.simulation.bounds import checked_histories, checked_seed

if TYPE_CHECKING:
    from pandas import DataFrame
    from plotly.graph_objects import Figure


def outlook(
    scenario: Source,
    horizon: float | None = None,
    histories: int | None = None,
    seed: int = 0,
    *,
    rule: str | Rule | None = None,
) -> "Outlook":
    """The risk of running out within a horizon, allowing for doubt about the figures.

    It is given for the fund, and for each member alone and under each rule, with the reserve or
    the contribution that would bring it down to the scenario's `target_risk`. It follows the
    scenario's `plan`.

    Args:
        scenario: A Scenario, or anything that `load_scenario` takes.
        horizon: A number of periods, which need not be whole. By default the pool's own
            `horizon`, or 5 periods if it has none.
        histories: How many to simulate, from 100 to 1,000,000. By default 20,000. Over the
            pool's own horizon it is as many as the page takes, which is fewer if that is very long.
        seed: The same seed gives the same figures.
        rule: The rule that the answer is about. By default the one that was saved on show, or
            else the first. The figures of every rule are found all the same.

    Raises:
        InputError: If the scenario or an argument cannot be used, or the work is past a limit.

    Example:
        >>> from pool_model import load_example, outlook
        >>> guessed = load_example("village").replace(guess_error=0.2)
        >>> outlook(guessed, horizon=5).steps()["adds"].tolist()
        ['nothing', 'guess_error']
    """
    periods = None if horizon is None else checked_horizon(horizon)
    count, seed = None if histories is None else checked_histories(histories), checked_seed(seed)
    pool = load_scenario(scenario)
    chosen = pool.shown_rule if rule is None else position_of(rule, pool.rules, "rule")
    if periods or not pool.horizon:
        count = count or HISTORIES
    figures = find_outlook(
        pool, periods or horizon_for_scripts(pool), with_members=True, histories=count, seed=seed
    )
    return Outlook(figures, "" if periods else unlike_the_page(pool), chosen)


class Outlook:
    """What `outlook` gives. Amounts are for one household, but for the fund's."""

    def __init__(self, figures: OutlookFigures, horizon_note: str = "", rule: int = 0) -> None:
        self._figures, self._horizon_note = figures, horizon_note
        self._answer = Answer(figures, rule)

    def to_dict(self) -> dict[str, Any]:
        """The whole result as plain data, which is strict JSON."""
        figures, answer = self._figures, self._answer

        def members(rule: int | None) -> list[dict[str, Any]]:
            names = (member.name for member in figures.scenario.members)
            return list(map(_plain, names, figures.members(rule)))

        return {
            "horizon": float(figures.horizon),
            "histories": figures.histories,
            "seed": figures.seed,
            "answer": {
                "rule": figures.scenario.rules[answer.rule].name,
                "member": None
                if answer.worst is None
                else figures.scenario.members[answer.worst].name,
                "risk": answer.account.risk.value,
                "is_acceptable": answer.is_safe,
            },
            "fund": _plain(tr("Whole fund"), figures.fund),
            "members": members(None),
            "rules": [
                {
                    "name": rule.name,
                    "retention": rule.retention,
                    "any_ruined": figures.any_ruined(index).value,
                    "members": members(index),
                }
                for index, rule in enumerate(figures.scenario.rules)
            ],
            "steps": [{"adds": adds or "nothing", "risk": r.value} for adds, r in figures.ladder],
            "periods": [period._asdict() for period in figures.periods],
        }

    def summary(self) -> "DataFrame":
        """One row for each account. `account` is "fund", "alone" or "pooled"."""
        import pandas as pd

        data = self.to_dict()
        accounts = [("fund", None, data["fund"]), *(("alone", None, m) for m in data["members"])]
        accounts += [("pooled", r["name"], m) for r in data["rules"] for m in r["members"]]
        needs = ("reserve_needed", "contribution_needed", "most_asked")
        rows = [
            (kind, rule, own["name"], own["risk"], *own["interval"], *map(own.get, needs))
            for kind, rule, own in accounts
        ]
        columns = ["account", "rule", "member", "risk", "risk_low", "risk_high", *needs]
        return pd.DataFrame(rows, columns=columns).astype(dict.fromkeys(needs, float))

    def curves(self) -> "DataFrame":
        """Each account's risk by its reserve, with a row for each point of its curve."""
        import pandas as pd

        figures, scenario = self._figures, self._figures.scenario
        sides: list[tuple[str, str | None, int | None]] = [("alone", None, None)]
        sides += [("pooled", rule.name, index) for index, rule in enumerate(scenario.rules)]
        curves: list[tuple[str, str | None, str, RiskCurve]]
        curves = [("fund", None, tr("Whole fund"), figures.fund_curve())]
        curves += [
            (kind, rule, member.name, figures.curve(index, row))
            for kind, rule, index in sides
            for row, member in enumerate(scenario.members)
        ]
        rows = [(*names, *point) for *names, curve in curves for point in zip(*curve, strict=True)]
        return pd.DataFrame(rows, columns=["account", "rule", "member", "reserve", "risk"])

    def steps(self) -> "DataFrame":
        """The fund's risk as typed, then with each doubt, and then with each part of the plan."""
        import pandas as pd

        return pd.DataFrame(self.to_dict()["steps"])

    def periods(self) -> "DataFrame":
        """The fund's households, money and risk so far, with a row for each period from 0."""
        import pandas as pd

        return pd.DataFrame(self._figures.periods).rename_axis("period")

    def plot(self) -> "Figure":
        """The fan chart of the fund's balance, as a plotly figure."""
        from plotly.graph_objects import Figure

        return Figure(fund_fan(self._figures))

    def __repr__(self) -> str:
        return outlook_report(self._answer, self._horizon_note)

    def _repr_html_(self) -> str:
        from pool_model.api.outlook_html import outlook_html

        return outlook_html(self._answer, self._horizon_note)


def _plain(name: str, account: AccountOutlook) -> dict[str, Any]:
    return {
        "name": name,
        "risk": account.risk.value,
        "interval": [account.risk.low, account.risk.high],
        "reserve_needed": account.reserve_needed,
        "contribution_needed": account.contribution_needed,
        "most_asked": account.most_asked,
    }
