"""What a comparison tells a treasurer, and which terms it lists."""

import pytest

import pool_model as pm
from pool_model.language.messages import use_language
from pool_model.options.figures import weigh
from pool_model.reporting.options.sheet import option_sheet
from pool_model.scenario.settings import SETTINGS
from tests.options.pools import (
    HEALTH,
    SOCIETY,
    by_the_month,
    quoted,
    unlike_in_everything,
    with_members,
)

FUNERAL = pm.load_example("funeral-society")


def sheet_of(*pools, histories=5000):
    return option_sheet(weigh(pools, histories=histories))


def cells(rows):
    return {row.key: [cell.text for cell in row.cells] for row in rows}


def terms_of(*pools):
    return cells(sheet_of(*pools, histories=100).terms)


def typed(pool, *rows):
    return pool.replace(rules=[pm.Rule(name="Ours", kind="matrix", matrix=rows)])


@pytest.mark.parametrize(
    ("reserve", "above", "price", "verdict"),
    [
        (60, 1, 0.1, "is worth buying"),
        (60, 1.5, 0.2, "is not worth buying"),
        (60, 3, 0.001, "buys no clear safety"),
        (20, 1, 0.08, "helps, but is not enough"),
        (150, 1, 0.1, "is not needed to be safe"),
    ],
)
def test_is_this_quote_worth_buying(reserve, above, price, verdict):
    pool = with_members(SOCIETY, reserve=reserve)
    sheet = sheet_of(pool, quoted(pool, above, price))
    assert sheet.findings[-1].startswith(f"The reinsurance in B {verdict}")
    assert f"reinsurance costs KES {price * 50_000:,.0f} and repays" in sheet.findings[-1]
    cover = f"repays claims above {above * 10_000:,.0f} a year, for {price * 10_000:,.0f}"
    assert cells(sheet.terms) == {"plan/stop_loss/above": ["none", cover]}


def test_a_bad_quote_gets_no_credit_for_the_dues_that_came_with_it():
    sheet = sheet_of(SOCIETY, quoted(with_members(SOCIETY, contribution=150), 2, 0.2))
    assert sheet.headline.startswith("Option B is the safest")
    assert "is not worth buying" in sheet.findings[-1]


def test_a_quote_that_spares_households_a_call_is_said_to():
    pool = SOCIETY.replace(plan={"call_limit": 200})
    said = sheet_of(pool, quoted(pool, 1, 0.1)).findings[-1]
    assert "With bad luck it cuts what a household pays from KES 1" in said


def test_higher_dues_or_a_call():
    dues, call = with_members(SOCIETY, contribution=140), SOCIETY.replace(plan={"call_limit": 80})
    sheet = sheet_of(SOCIETY, dues, call)
    figures = cells(sheet.results)
    assert sheet.findings == [
        "B and C are within the acceptable risk. "
        "Under B the average household always pays KES 140 a year. "
        f"Under C the average household usually pays KES 110 a year, and KES {figures['bad'][2]} "
        f"with bad luck. Its chance of being called on is {figures['called'][2]}."
    ]
    # A call comes in just the histories that would have ruined the pool without one.
    assert figures["called"][2] == figures["risk"][0]
    assert 140 < float(figures["bad"][2]) <= 190
    assert cells(sheet.terms) == {
        "contribution": ["110", "140", "110"],
        "plan/call_limit": ["none", "none", "up to 80 a year"],
    }


def test_a_gap_within_the_luck_of_the_draw_has_no_winner():
    close, far = with_members(HEALTH, reserve=1010), with_members(HEALTH, reserve=300)
    weighing = weigh([HEALTH, close], histories=5000)
    assert weighing.options[1].risk.value < weighing.options[0].risk.value
    assert option_sheet(weighing).headline.startswith("No option is clearly safer")
    assert sheet_of(HEALTH, far, close).headline.startswith("A and C are the safest, and too close")


def test_nor_does_the_acceptable_risk_make_a_winner_of_it():
    pools = [HEALTH, with_members(HEALTH, reserve=1010)]
    between = sum(option.risk.value for option in weigh(pools, histories=5000).options) / 2
    sheet = sheet_of(*(pool.replace(target_risk=between) for pool in pools))
    assert sheet.findings == ["A and B are at the edge of the acceptable risk."]


def test_a_rule_that_leaves_claims_unpaid_does_not_win():
    sheet = sheet_of(HEALTH, typed(HEALTH, *[[0.1] * 3] * 3), histories=500)
    assert sheet.headline.startswith("Only A pays every claim in full")
    assert [cells(sheet.results)[key][1] for key in ("risk", "needed", "worst")] == ["–"] * 3


def test_in_one_pot_the_worst_off_pay_most_for_their_claims():
    [cell, _] = sheet_of(FUNERAL, FUNERAL, histories=100).results[-1].cells
    # 960 a year, for 0.05 claims of 9,000.
    assert cell[:2] == ("Young families", "pays 2.1 times its expected claims")


def test_a_member_who_loses_by_the_safest_option_is_named():
    rich = with_members(HEALTH, [1], reserve=50)
    even = with_members(HEALTH, [0], reserve=150)
    sheet = sheet_of(rich, even)
    assert sheet.headline.startswith("Option B is the safest")
    assert "B is riskier than A for Riverside." in sheet.cautions


@pytest.mark.parametrize(
    ("other", "caution"),
    [
        (HEALTH.replace(currency="UGX"), "The currencies differ: KES and UGX."),
        (HEALTH.replace(period="season"), "The length of a period in B is not known"),
        (HEALTH.replace(guess_error=0), "The assumptions differ"),
        (with_members(HEALTH, severity=pm.Gamma(mean=6000, cv=1.2, limit=9000)), "What a ceiling"),
        (HEALTH.replace(loading=0), "B: Claims take all of its income"),
    ],
)
def test_what_would_mislead_is_pointed_out(other, caution):
    assert any(text.startswith(caution) for text in sheet_of(HEALTH, other, histories=100).cautions)


def test_amounts_carry_their_currency_only_where_those_differ():
    usual = [
        cells(sheet_of(SOCIETY, SOCIETY.replace(currency=name), histories=100).results)["usual"]
        for name in ("Ksh", "UGX")
    ]
    assert usual == [["110", "110"], ["KES 110", "UGX 110"]]


def test_a_copy_differs_in_nothing():
    copy = HEALTH.replace(title="Copy", notes=["Seen"], rules=[*HEALTH.rules, *SOCIETY.rules])
    sheet = sheet_of(
        HEALTH, copy.replace(records={"covering": "2025-01-01/2025-12-31"}), histories=100
    )
    assert (sheet.terms, sheet.cautions) == ([], [])
    assert sheet.findings[0].startswith("These options have the same terms")


@pytest.mark.parametrize(
    ("other", "terms"),
    [
        (
            with_members(HEALTH, [1], reserve=1000.01),
            {"reserve": ["Market: 1,000", "Market: 1,000.01"]},
        ),
        (with_members(HEALTH, reserve=900), {"reserve": ["1,000", "900"]}),
        (with_members(HEALTH, [0], count=90), {"count": ["Riverside: 100", "Riverside: 90"]}),
        (
            HEALTH.replace(members=HEALTH.members[:2]),
            {"members": ["3 members, with Quarry", "2 members"]},
        ),
        (HEALTH.replace(rules=SOCIETY.rules), {"rule": ["By expected claims", "Pot"]}),
        (
            HEALTH.replace(rules=[HEALTH.rules[0].replace(retention=5000)]),
            {"retention": ["all of each claim", "the part of a claim above 5,000"]},
        ),
        (HEALTH.replace(plan={"grants": [900, 50]}), {"plan/grants": ["none", "900; 50"]}),
        (HEALTH.replace(cost_trend=-0.02), {"cost_trend": ["0%", "−2%"]}),
    ],
)
def test_only_the_term_that_differs_is_listed(other, terms):
    assert terms_of(HEALTH, other) == terms


def test_a_ceiling_is_listed_apart_from_the_claim_sizes():
    capped = with_members(SOCIETY, severity=pm.Constant(mean=1000, limit=800))
    sheet = sheet_of(SOCIETY, capped, histories=100)
    assert cells(sheet.terms) == {"limit": ["none", "800"]}
    assert cells(sheet.results)["claims"] == ["100", "80"]


def test_a_difference_shows_even_where_the_short_words_are_the_same():
    lists = (SOCIETY.replace(plan={"grants": [1] * 6 + [last]}) for last in (2, 3))
    assert [text[-4:] for text in terms_of(*lists)["plan/grants"]] == ["1; 2", "1; 3"]
    sizes = (pm.Discrete(values=[10, 20], probabilities=[p, 1 - p]) for p in (0.5, 0.2))
    terms = terms_of(*(with_members(SOCIETY, severity=each) for each in sizes))
    assert [text[-7:] for text in terms["family"]] == ["mean 15", "mean 18"]


def test_rules_of_one_name_are_told_apart_by_a_share():
    apart = typed(HEALTH, [1, 0, 0], [0, 1, 0], [0, 0, 1])
    helped = typed(HEALTH, [1, 0, 0.3], [0, 1, 0.1], [0, 0, 0.6])
    said = [f"Quarry pays {part} of a claim from Quarry" for part in ("100%", "60%")]
    assert terms_of(apart, helped) == {"matrix": said}


def test_the_same_number_by_another_period_is_a_difference():
    monthly = by_the_month(SOCIETY).replace(period_swing=0.2)
    terms = terms_of(SOCIETY.replace(period_swing=0.2), monthly)
    assert terms["period_swing"] == ["20%, by the year", "20%, by the month"]


@pytest.mark.parametrize("language", ["en", "fr", "es"])
def test_no_setting_that_moves_a_figure_goes_unlisted(language):
    first, second = map(unlike_in_everything, range(2))
    second = second.replace(baseline="group", fair_to="contributions", periods_seen=3)
    with use_language(language):
        terms = terms_of(first, second)
    of_no_effect = ("view/", "records/")
    told_elsewhere = {"title", "horizon", "period", "plan/stop_loss/price"}
    moving = {
        k for k, s in SETTINGS.items() if s.kind != "lines" and not k.startswith(of_no_effect)
    }
    assert moving - told_elsewhere <= terms.keys()
    assert [key for key, (a, b) in terms.items() if a == b] == []
