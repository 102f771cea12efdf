"""A file, a workbook and a link lose nothing, and what earlier versions saved still opens."""

import io
import json
from pathlib import Path

import openpyxl
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from pool_model.editing.draft import Draft
from pool_model.examples import example_names, load_example
from pool_model.formats.link import SAFE_LENGTH, Link, read_link, write_link
from pool_model.formats.opening import open_file
from pool_model.formats.scenario_file import write_scenario
from pool_model.formats.table_file import Opened
from pool_model.formats.workbook.write import write_workbook
from pool_model.scenario.model import FORMAT_VERSION
from pool_model.scenario.validation import validate
from tests.pools.stored import (
    Unsolved,
    every_field,
    every_field_2,
    every_field_3,
    every_field_3_planned,
    every_field_3_retained,
    many_members,
    scenarios,
    three_groups,
)

FORMATS = Path(__file__).parents[1] / "formats"
OTHER = three_groups()


@settings(max_examples=30)
@given(scenarios(), st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"]))
def test_a_file_loses_nothing(scenario, encoding):
    content = write_scenario(scenario).encode(encoding)
    assert open_file(content, OTHER) == Opened(scenario, "scenario")


@settings(max_examples=30)
@given(scenarios(), st.none() | st.floats(1e-3, 1e20), st.sampled_from(["", "#"]))
def test_a_link_loses_nothing(scenario, horizon, start):
    link = Link(scenario, len(scenario.rules) - 1, horizon)
    fragment = write_link(link)
    assert read_link(start + fragment) == link
    assert fragment[-1].isalnum()


# Each read starts a process, so shrinking a failure would take minutes.
@pytest.mark.slow
@settings(max_examples=30, phases=[Phase.generate])
@given(scenarios())
def test_a_workbook_loses_nothing(scenario):
    content = write_workbook(Unsolved(scenario))
    assert open_file(content, OTHER) == Opened(scenario, "scenario")


def test_a_name_that_looks_like_markup_stays_a_name():
    """XlsxWriter before 3.3.5 writes it as XML."""
    scenario = three_groups().replace(title="<r>x</r>")
    assert open_file(write_workbook(Unsolved(scenario)), OTHER) == Opened(scenario, "scenario")


def test_a_workbook_too_large_for_formulas_loses_nothing():
    scenario = many_members(51)
    assert open_file(write_workbook(Unsolved(scenario)), OTHER) == Opened(scenario, "scenario")


@pytest.mark.parametrize("name", example_names())
def test_every_example_makes_a_link_that_is_safe_to_send(name):
    assert len(write_link(Link(load_example(name)))) < SAFE_LENGTH - 200


# Each format's frozen pool, and the rule and horizon beside it in the frozen link.
FROZEN = {1: (every_field, 2, 10), 2: (every_field_2, 3, 10), 3: (every_field_3, 2, 7.5)}
# The samples by the end of their names. Format 3 has further sets, with a plan and with retentions.
SAMPLES = FROZEN | {
    "3-planned": (every_field_3_planned, 2, 7.5),
    "3-retained": (every_field_3_retained, 2, 7.5),
}


def test_every_format_has_its_frozen_samples():
    assert list(FROZEN) == list(range(1, FORMAT_VERSION + 1))
    assert all((FORMATS / f"browser-storage-{version}.json").exists() for version in SAMPLES)


@pytest.mark.parametrize("version", SAMPLES)
@pytest.mark.parametrize("name", ["scenario-{}.json", "workbook-{}.xlsx"])
def test_a_frozen_file_opens(name, version):
    content = (FORMATS / name.format(version)).read_bytes()
    assert open_file(content, OTHER) == Opened(SAMPLES[version][0](), "scenario")


@pytest.mark.parametrize("version", SAMPLES)
def test_a_frozen_link_opens(version):
    pool, *beside = SAMPLES[version]
    assert read_link((FORMATS / f"link-{version}.txt").read_text()) == Link(pool(), *beside)


@pytest.mark.parametrize("version", FROZEN)
def test_each_format_is_the_oldest_that_holds_the_pool(version):
    scenario = validate(FROZEN[version][0]().to_dict() | {"format_version": FORMAT_VERSION})
    book = openpyxl.load_workbook(io.BytesIO(write_workbook(Unsolved(scenario))))
    assert dict(row[:2] for row in book["Settings"].values)["Workbook format"] == version
    assert json.loads(write_scenario(scenario))["format_version"] == version
    assert write_link(Link(scenario)).startswith(f"pool={version}&")
    assert Draft(scenario).to_dict()["draft_version"] == version


@pytest.mark.parametrize(
    ("key", "version"),
    [
        ("loading", 1),
        ("members/0/reserve", 1),
        ("expenses", 2),
        ("members/1/subsidy", 2),
        ("horizon", 3),
        ("rules/0/retention", 3),
        ("plan/grants/2", 3),
        ("plan/stop_loss/price", 3),
    ],
)
def test_a_waiting_entry_needs_the_format_of_its_field(key, version):
    assert Draft(every_field(), {key: "some"}).to_dict()["draft_version"] == version


@pytest.mark.parametrize("version", SAMPLES)
def test_a_pool_is_written_as_it_always_was(version):
    frozen = json.loads((FORMATS / f"scenario-{version}.json").read_bytes())
    assert SAMPLES[version][0]().to_dict() == frozen


def test_frozen_browser_storage_keeps_its_plan_and_its_measure():
    stored = json.loads((FORMATS / "browser-storage-3-planned.json").read_bytes())["draft"]
    draft = Draft.from_dict(stored)
    assert (draft.scenario.plan, draft.theory) == (every_field_3_planned().plan, True)
    assert draft.to_dict() == stored


def numbers_and_rest(data):
    """The floats in some plain data, and the data without them."""
    if isinstance(data, float):
        return [data], None
    if not isinstance(data, dict | list):
        return [], data
    items = list(data.items() if isinstance(data, dict) else enumerate(data))
    parts = [numbers_and_rest(value) for _, value in items]
    rest = [(key, part[1]) for (key, _), part in zip(items, parts, strict=True)]
    return [number for part in parts for number in part[0]], rest


@pytest.mark.parametrize("kind", ["xlsx", "ods", "xls"])
def test_a_workbook_saved_again_by_libreoffice_opens_to_its_15_digits(kind):
    opened = open_file((FORMATS / f"workbook-1-libreoffice.{kind}").read_bytes(), OTHER)
    numbers, rest = numbers_and_rest(opened.scenario.to_dict())
    expected_numbers, expected_rest = numbers_and_rest(every_field().to_dict())
    assert (rest, opened.notes) == (expected_rest, ())
    assert numbers == pytest.approx(expected_numbers, rel=1e-14, abs=0)
