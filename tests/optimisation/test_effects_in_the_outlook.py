"""While the outlook is on show, Repair and Optimise give the figures that Design then gives."""

import numpy as np
import pytest

from callbacks.tabs import optimise
from callbacks.tabs.design import repair as repair_channel
from callbacks.tabs.design.outlook import answer_of
from layouts.components.markup import text_of
from pool_model.editing.draft import Draft
from pool_model.editing.operations import apply
from pool_model.examples import load_example
from pool_model.optimisation.goal import Goal, Scorer
from pool_model.optimisation.rule_outlooks import MemberOutlook, RuleOutlook, RuleOutlooks, as_rule
from pool_model.reporting.effects import OutlookConsequences
from pool_model.reporting.search_outlook import SEARCH_BY_THEORY, Judged
from pool_model.reporting.terms import drawn_risk
from pool_model.scenario.pool import Pool
from pool_model.scenario.validation import validate
from pool_model.support.checkpoint import Checkpoint
from tests.callbacks.test_optimise import ask, figures_in, said
from tests.pools.reference import advice_data, reference_data

MUTUAL = load_example("health-mutual").to_dict()


@pytest.fixture(autouse=True)
def fewer_histories(monkeypatch):
    monkeypatch.setattr("pool_model.outlooks.run.HISTORIES", 4000)


@pytest.fixture
def adopted(monkeypatch):
    drafts = []
    monkeypatch.setattr(
        optimise, "adopt", lambda pool, rule, **_: drafts.append(Draft(pool, rule=rule))
    )
    monkeypatch.setattr(optimise, "notify", lambda text: None)
    return drafts


def on_design(draft):
    return [member.risk.value for member in answer_of(draft, Checkpoint()).members]


def preview(draft):
    request, requests = {"draft": draft.to_dict()}, 1
    while "checkpoint" in (reply := repair_channel.answer(request)):
        request["checkpoint"], requests = reply["checkpoint"], requests + 1
    return reply["panels"]["repair"][0], requests


def go_on(data, reply, action="step", **changes):
    return ask(
        data, action, reply["checkpoint"], theory=False, outlooks=reply["outlooks"], **changes
    )


def finished(data, action="start", **changes):
    reply = ask(data, action, theory=False, **changes)
    while reply["more"]:
        reply = go_on(data, reply, **changes)
    return reply


def nodes(tree, tag):
    if isinstance(tree, list):
        if tree[:1] == [tag]:
            yield tree
        for part in tree:
            yield from nodes(part, tag)


def column(reply, place):
    body = next(nodes(reply["panels"]["optimise-result"], "tbody"))
    return [text_of(list(nodes(row, "td"))[place]) for row in nodes(body, "tr")]


def outlook_of(alone, risks):
    return RuleOutlook(tuple(map(MemberOutlook, alone, risks, [1.0] * len(risks))), 20_000)


def effects(alone, now, after):
    pool, matrices = Pool(validate(MUTUAL)), (np.eye(3), np.eye(3))
    return OutlookConsequences.between(
        pool, matrices, outlook_of(alone, now), outlook_of(alone, after)
    )


@pytest.mark.parametrize(
    "example", ["health-mutual", "drought", "growing-mutual", "funeral-society"]
)
def test_a_proposed_rule_has_the_risks_that_design_gives_it(example):
    draft = Draft(load_example(example))
    kept = apply(draft, {"op": "add_rule", "kind": "keep"})
    proposed = [draft.scenario.rules[0], as_rule(kept.scenario.rules[-1].matrix, 0)]
    now, after = RuleOutlooks(draft.pool, Checkpoint()).under(proposed)
    assert now.risks.tolist() == on_design(draft)
    assert after.risks.tolist() == on_design(kept) != on_design(draft)


def test_the_first_visits_preview_is_short_and_has_the_figures_of_design():
    draft = Draft(validate(MUTUAL))
    shown, _ = preview(draft)
    line, after = text_of(next(nodes(shown, "summary"))), on_design(apply(draft, {"op": "fix"}))
    assert len(line.split()) <= 17
    assert drawn_risk(max(after), 0.05) in line
    market = (drawn_risk(risks[1], 0.05) for risks in (on_design(draft), after))
    assert "Market falls from {} to {}".format(*market) in text_of(shown)
    assert "ignores the plan" in text_of(shown)


def test_a_repair_that_raises_the_highest_risk_is_not_the_main_action(monkeypatch):
    monkeypatch.setattr("pool_model.outlooks.run.HISTORIES", 40_000)
    scenario = validate(MUTUAL)
    shown, _ = preview(Draft(scenario))
    assert "highest risk rises" in text_of(shown)
    assert "primary" not in str(shown)
    shown, _ = preview(Draft(scenario.replace(target_risk=0.2)))
    assert "primary" in str(shown)


def test_a_preview_made_over_many_requests_is_the_same(stopped_clock):
    whole, _ = preview(Draft(validate(MUTUAL)))
    stopped_clock.tick = 60
    in_parts, requests = preview(Draft(validate(MUTUAL)))
    assert in_parts == whole
    assert requests > 1


def test_harm_stays_out_of_the_fold_even_if_the_horizon_hides_it():
    data = advice_data("flat-dues")
    for member in data["members"]:
        member["reserve"] *= 1000
    shown, _ = preview(Draft(validate(data)))
    assert "Pensioners pays out all of its income" in text_of(next(nodes(shown, "ul")))
    assert "primary" not in str(shown)


def test_past_the_outlooks_limit_the_theory_stands_in_and_says_so(monkeypatch):
    monkeypatch.setattr("pool_model.outlooks.run.MAX_TOTALS", 1000)
    assert "These are risks of ruin ever." in text_of(preview(Draft(validate(MUTUAL)))[0])
    assert "The search counts ruin ever" in said(finished(MUTUAL))


def test_a_change_within_the_luck_of_the_draw_is_no_gain_and_no_harm():
    found = effects([0.3] * 3, [0.2, 0.1, 0.01], [0.197, 0.102, 0.0101])
    assert not found.harms()
    assert found.highest() == "The highest risk hardly moves: 20%, still above 5%."
    assert "falls" not in found.summary()


def test_the_least_rise_past_the_acceptable_risk_is_harm():
    assert effects([0.3] * 3, [0.01, 0.049, 0.01], [0.01, 0.0502, 0.01]).harms() == [
        "The risk for Market rises from 4.9% to 5.1%, which is above the acceptable 5%."
    ]


def test_failing_in_every_history_is_not_called_certain():
    found = effects([1.0] * 3, [1.0, 0.01, 0.01], [1.0, 1.0, 0.01])
    assert "over 99%" in found.harms()[0]
    assert "certain" not in str([found.harms(), found.summary()])


@pytest.mark.parametrize(
    ("objective", "risks", "beats"),
    [
        ("weighted", [0.1, 0.1, 0.1], True),
        ("weighted", [0.199, 0.099, 0.099], False),
        ("weighted", [0.1, 0.3, 0.1], False),
        ("maximin", [0.15, 0.2, 0.2], False),
        ("maximin", [0.15, 0.15, 0.15], True),
    ],
)
def test_a_rule_beats_another_only_on_the_aim_and_clearly(objective, risks, beats):
    scorer, alone = Scorer(Pool(validate(MUTUAL)), Goal(objective)), [0.3] * 3
    now, best = (Judged(scorer, outlook_of(alone, own)) for own in ([0.2, 0.1, 0.1], risks))
    assert best.beats(now) == beats


def test_the_table_has_the_risks_that_design_gives_before_and_after(adopted):
    def texts(draft):
        return [drawn_risk(risk, 0.05, brief=True) for risk in on_design(draft)]

    assert column(finished(MUTUAL, "show"), 2) == texts(Draft(validate(MUTUAL)))
    reply = finished(MUTUAL)
    go_on(MUTUAL, reply, "best")
    assert column(reply, 3) == texts(adopted[0])
    assert SEARCH_BY_THEORY() in said(reply)
    assert "Risk of ruin" not in said(reply)


@pytest.mark.parametrize(("first_reserve", "is_safe"), [(500, False), (5000, True)])
def test_nothing_is_green_while_an_account_is_above_the_acceptable_risk(first_reserve, is_safe):
    data = apply(Draft(validate(MUTUAL)), {"op": "add_rule", "kind": "alone"}).scenario.to_dict()
    for member, reserve in zip(data["members"], [first_reserve, 5000, 5000], strict=True):
        member["reserve"] = reserve
    words = said(finished(data, rule=1))
    assert '"▼ Safer"' in words
    assert ('"good"' in words, "Not yet safe" in words) == (is_safe, not is_safe)


def test_a_gain_that_only_the_theory_has_is_not_promised():
    data = reference_data("exponential") | {"horizon": 0.01}
    assert "primary" in str(ask(data, rule=1)["panels"]["optimise-result"])
    words = str(finished(data, rule=1)["panels"]["optimise-result"])
    assert "No clear gain" in words
    assert not any(part in words for part in ("primary", "▼", "safer for everyone"))


@pytest.mark.parametrize("name", ["two-members", "exponential"])
def test_a_point_of_the_trade_off_gives_the_risks_at_which_it_is_drawn(name, adopted):
    data = reference_data(name) | {"horizon": 20}
    reply = finished(data, pair=None)
    trace = next(figures_in(reply["panels"]["optimise-trade-off"]))["data"][0]
    asked = go_on(data, reply, "point", point=trace["customdata"][4], pair=None)
    if asked["panels"]["optimise-confirm"]:
        go_on(data, reply, "harmful_point", point=trace["customdata"][4], pair=None)
    risks = np.array(on_design(adopted[0]))[reply["pair"] or [0, 1]]
    assert risks == pytest.approx([trace["x"][4], trace["y"][4]], rel=1e-4)


def test_a_stopped_search_gets_its_outlook_and_goes_no_further(stopped_clock):
    stopped_clock.tick = 60
    started = reply = ask(MUTUAL, theory=False)
    assert "data-adopt" not in said(started)
    while (reply := go_on(MUTUAL, reply, stopped=True))["more"]:
        assert "data-adopt" not in said(reply)
    assert '"data-adopt": "best"' in said(reply)
    assert reply["checkpoint"] == started["checkpoint"]


def test_a_search_made_over_many_requests_is_the_same(stopped_clock):
    whole = finished(MUTUAL)["panels"]
    stopped_clock.tick = 60
    in_parts = finished(MUTUAL)["panels"]
    for panel in ("optimise-result", "optimise-trade-off"):
        assert in_parts[panel] == whole[panel]


def test_damaged_histories_are_drawn_again():
    reply = finished(MUTUAL, "show")
    short = {key: [[[0.5, 0.5, 1]], 10] for key in reply["outlooks"]}
    assert column(finished_from(short), 2) == column(reply, 2)


def finished_from(outlooks):
    reply = {"checkpoint": {}, "outlooks": outlooks, "more": True}
    while reply["more"]:
        reply = go_on(MUTUAL, reply)
    return reply
