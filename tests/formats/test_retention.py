"""A retention in the workbook, a table of members, the report, the terminal and a split claim."""

import datetime
import io
from decimal import Decimal

import openpyxl
import pytest

import pool_model as pm
from pool_model.evaluation.result import Evaluation
from pool_model.formats.opening import open_file
from pool_model.formats.workbook.write import write_workbook
from pool_model.reporting.report import report
from pool_model.reporting.retention import shared_figures
from pool_model.review.split import split_claim
from pool_model.scenario.pool import Pool
from tests.pools.reference import reference_scenario
from tests.pools.stored import Unsolved, three_groups
from tests.tables.saving import saved

POOL = reference_scenario("layer-three")
COMPUTED, TYPED = "Rule 1 Mean-proportional", "Rule 2 Typed"


def book_of(scenario, **options):
    return openpyxl.load_workbook(io.BytesIO(write_workbook(Unsolved(scenario))), **options)


def rules_of(book):
    return open_file(saved(book), POOL).scenario.rules


def test_a_retention_can_be_edited_and_a_share_typed_over_keeps_it():
    book = book_of(POOL)
    book[COMPUTED]["B6"], book[TYPED]["B3"] = 0.5, None
    computed, typed = rules_of(book)
    assert (computed.retention, typed.retention) == (2500, 0)
    assert computed.matrix[0][:2] == (0.5, Pool(POOL).matrix(POOL.rules[0])[0, 1])


@pytest.mark.parametrize(("typed", "cause"), [(-5, "at least 0"), ("30%", "not a share")])
def test_a_bad_retention_names_its_cell(typed, cause):
    book = book_of(POOL)
    book[COMPUTED]["B3"], book[COMPUTED]["B6"] = typed, 0.5
    with pytest.raises(pm.InputError, match=rf"cell B3 \(Retention\): .*{cause}"):
        rules_of(book)


def test_a_rule_under_which_nothing_is_shared_comes_back_as_it_was():
    members = [row.replace(severity=row.severity.replace(limit=2000)) for row in POOL.members]
    book = book_of(POOL.replace(members=members))
    assert rules_of(book) == POOL.rules
    book[COMPUTED]["B7"] = 0.25
    assert rules_of(book)[0].matrix == ((1, 0, 0), (0.25, 1, 0), (0, 0, 1))


def test_the_workbooks_margins_are_those_of_the_conditions():
    sheet, found = book_of(POOL, data_only=True)[TYPED], Evaluation(POOL)
    paid = [found.pooled(1, row).account.outgo * m.count for row, m in enumerate(POOL.members)]
    assert [row[0].value for row in sheet["F6:F8"]] == pytest.approx(paid)
    # What passes 1,000 of the Weavers' exponential claims still has their mean.
    assert (sheet["A11"].value, sheet["D11"].value) == ("Mean part above", pytest.approx(900))


def test_a_workbook_of_an_older_format_offers_no_cell_that_an_older_copy_would_skip():
    assert book_of(three_groups())[COMPUTED]["A3"].value is None


@pytest.mark.parametrize(
    ("names", "kept"), [(["Weavers", "Herders", "Traders"], [2500, 1000]), (["A", "B"], [2500])]
)
def test_opening_a_table_of_members_keeps_the_retentions(names, kept):
    table = "\n".join(["Name,Claims a year,Mean claim", *(f"{name},1,900" for name in names)])
    assert [rule.retention for rule in open_file(table.encode(), POOL).scenario.rules] == kept


@pytest.mark.parametrize(
    ("claim", "totals", "kept"),
    [(700, ["0", "700", "0"], 700), (1100.01, ["50.01", "1050", "0"], 1000)],
)
def test_a_split_claim_leaves_its_first_part_with_the_claimant(claim, totals, kept):
    pool = Pool(POOL).under(POOL.rules[1])
    split = split_claim(pool, pool.matrix(POOL.rules[1]), 1, claim)
    assert [payment.total for payment in split.payments] == list(map(Decimal, totals))
    assert (split.kept, split.unpaid) == (kept, 0)


def test_the_report_and_the_terminal_say_what_is_kept_and_cite_no_theorem():
    scenario = POOL.replace(horizon=1, instalments=1)
    page = " ".join(report(Evaluation(scenario), 0, datetime.date(2027, 1, 1)).split())
    for text in (page, repr(pm.evaluate(scenario)), repr(pm.outlook(scenario, 1, 100))):
        assert "own claims up to 2,500 each" in text
        assert "own claims up to 1,000 each" in text
    assert "own claims up to 2,500 each" in page.partition('id="conclusion"')[0]
    assert "theorem proves" not in page
    assert "of every claim" not in page


@pytest.mark.parametrize(
    ("period", "amount", "said"),
    [
        ("year", 100_000, "That is 32% of the money. Claims that large: about 130 a year."),
        ("month", 100_000, "That is 32% of the money. Claims that large: about 1,600 a year."),
        ("season", 100_000, "That is 32% of the money. Claims that large: about 130 a season."),
        ("year", 2_000_000, "No claim is that large, so nothing is shared."),
    ],
)
def test_how_much_is_shared_is_said_by_the_year_where_that_is_known(period, amount, said):
    scenario = reference_scenario("outlook/retention-federation").replace(period=period)
    assert shared_figures(Pool(scenario).retaining(amount)) == said
