"""The result of `evaluate`, used as someone who works in pandas would use it."""

import doctest
import html
import re
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import pool_model as pm
from pool_model.cli import main
from tests.pools.reference import REFERENCE, reference_data
from tests.pools.stored import many_members, three_groups

ROOT = Path(__file__).parents[2]
POOL = three_groups()
MEANS = pd.Series({"Herders": 10, "Farmers": 4, "Traders": 0.5})
WITH_EXAMPLES = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for path in sorted((ROOT / "pool_model").rglob("*.py"))
    if ">>> " in path.read_text(encoding="utf-8")
]


def textbook(reserve, mean):
    """The risk alone, for exponential claims at a loading of 40%."""
    return np.exp(-0.4 / 1.4 * reserve / mean) / 1.4


@pytest.mark.parametrize("name", WITH_EXAMPLES)
def test_the_examples_in_docstrings_run(name):
    public = {name: getattr(pm, name) for name in pm.__all__}
    found = doctest.testmod(import_module(name), extraglobs=public)
    assert found.attempted > found.failed == 0


def test_a_result_offers_only_what_is_promised():
    offered = {name for name in dir(pm.evaluate(POOL)) if not name.startswith("_")}
    assert offered == {"scenario", "horizon", "summary", "curves", "conditions", "plot", "to_dict"}


def test_the_summary_has_a_row_for_each_rule_and_member():
    summary = pm.evaluate(POOL).summary()
    assert summary.pivot(index="member", columns="rule", values="risk_pooled").shape == (3, 2)
    means = summary.member.map(MEANS)
    np.testing.assert_allclose(summary.risk_alone, textbook(summary.reserve, means))
    np.testing.assert_allclose(textbook(summary.reserve_needed_alone, means), 0.05)
    assert set(summary.query("risk_pooled > risk_alone").member) == {"Traders"}
    assert set(summary.select_dtypes(exclude="number")) == {"rule", "member", "verdict", "in_words"}


def test_a_need_that_no_reserve_meets_is_infinite_and_not_missing():
    summary = pm.evaluate(POOL.replace(loading=0)).summary()
    assert np.isinf(summary.reserve_needed_pooled).all()
    assert summary.notna().all(axis=None)


def test_the_curves_of_a_dict_are_the_reference_values():
    expected = reference_data("lognormal", "expected")
    reserves = pd.Series(expected["reserves"]).rename(lambda row: row + 7)
    curves = pm.evaluate(reference_data("lognormal"), reserves, bracket=True).curves()
    accounts = [expected["fund"], *expected["members"]]
    accounts += [member for rule in expected["rules"] for member in rule["members"]]
    np.testing.assert_allclose(curves.risk, np.hstack([a["ruin"] for a in accounts]), atol=1e-6)
    assert curves.risk.between(curves.lower - 1e-12, curves.upper + 1e-12).all()
    assert curves.rule.isna().equals(curves.account != "pooled")
    assert curves.index.is_unique


def test_the_curves_join_the_summary_within_a_horizon():
    result = pm.evaluate(POOL, np.array([3, 10]), horizon=np.int64(2))
    both = result.summary().merge(result.curves(), on=["rule", "member", "reserve"])
    assert len(both) == 6
    np.testing.assert_allclose(both.risk, both.risk_pooled, atol=1e-6)
    assert (both.risk_alone < textbook(both.reserve, both.member.map(MEANS))).all()


def test_the_conditions_name_the_payer_and_the_claimant():
    short = pm.Rule(name="Short", kind="matrix", matrix=np.diag([1, 0.75, 1]))
    conditions = pm.evaluate(POOL.replace(rules=[POOL.rules[1], short])).conditions()
    assert conditions.query("status != 'holds'").fillna("").to_numpy().tolist() == [
        ["Ours", "capacity", "Traders", "Herders", 0.4, 0.05, "violated"],
        ["Short", "full_allocation", "", "Farmers", 0.75, 1, "violated"],
        ["Short", "fairness", "Farmers", "", 15, 20, "violated"],
    ]


def titles(figure):
    return [note.text for note in figure.layout.annotations]


@pytest.mark.parametrize("log", [False, True])
def test_the_plot_has_a_panel_for_each_member_and_each_curve_once_in_its_legend(log):
    figure = pm.evaluate(POOL).plot("Ours", log=log)
    assert titles(figure) == [*MEANS.index, "Whole fund"]
    legend = {trace.name: trace for trace in figure.data if trace.showlegend}
    assert sorted(legend) == ["Acceptable risk", "Alone", "Mean-proportional", "Ours"]
    alone = legend["Alone"]
    np.testing.assert_allclose(alone.y, textbook(np.array(alone.x), 10), rtol=1e-3)
    assert (figure.layout.yaxis.type == "log") == log


def test_the_members_to_plot_can_come_from_a_query():
    result = pm.evaluate(POOL)
    harmed = result.summary().query("risk_pooled > risk_alone").member
    for members in harmed, "Traders", POOL.members[2:], POOL.members[2]:
        assert titles(result.plot(POOL.rules[1], members)) == ["Traders", "Whole fund"]
    with pytest.raises(pm.InputError, match=r"^members: .*Traders"):
        result.plot(members=["Trader"])


def test_a_large_pool_is_plotted_in_part():
    assert len(titles(pm.evaluate(many_members(12)).plot())) == 9 + 1


def test_printed_it_is_what_the_command_prints():
    path = str(REFERENCE / "village.scenario.json")
    assert CliRunner().invoke(main, ["evaluate", path]).stdout == f"{pm.evaluate(path)!r}\n"


def test_in_a_notebook_it_shows_the_risks_and_names_stay_text():
    names = [f"<script>{number} {'long ' * 30}</script>" for number in range(3)]
    rules = [{"name": names[1], "kind": "uniform"}]
    shown = pm.evaluate(three_groups(names, title=names[0], notes=names, rules=rules))._repr_html_()
    assert "<script" not in shown
    cells = [html.unescape(cell) for cell in re.findall("<td>(.*?)</td>", shown)]
    assert cells[::4] == names
    assert cells[1] == f"{textbook(10, 10):.1%}"
