"""Each kind of rule has one name on the page, and programs find the names that were released."""

import pytest

import pool_model as pm
from layouts.tabs.learn import pools
from pool_model.editing.draft import Draft
from pool_model.editing.structure import add_rule
from pool_model.examples import example_names, page_example
from pool_model.language.messages import use_language
from pool_model.language.retelling import retold_name
from pool_model.scenario.defaults import new_rule


@pytest.mark.parametrize("code", ["en", "fr", "es"])
def test_examples_and_lessons_name_a_computed_rule_as_the_menu_does(code):
    with use_language(code):
        scenarios = [*map(page_example, example_names()), pools.unequal_neighbours(2)]
        rules = [rule for each in scenarios for rule in each.rules if rule.matrix is None]
        rules = [rule for rule in rules if not rule.retention]  # which is known by that
        assert len({rule.kind for rule in rules}) == 3
        assert [rule.name for rule in rules] == [new_rule(rule.kind)["name"] for rule in rules]


@pytest.mark.parametrize(
    ("example", "former", "name"),
    [
        ("funeral-society", "Mean-proportional", "By expected claims"),
        ("drought", "Each village alone", "Each group alone"),
    ],
)
def test_a_program_finds_an_examples_rule_by_its_released_name(example, former, name):
    place = [rule.name for rule in pm.load_example(example).rules].index(former)
    assert page_example(example).rules[place].name == name


def test_a_stored_pool_keeps_its_rules_name():
    assert retold_name("Prorata des moyennes") == "Mean-proportional"


@pytest.mark.parametrize(
    ("example", "name"), [("health-mutual", "Each group"), ("discrete", "Every")]
)
def test_groups_that_keep_their_own_claims_are_not_said_to_be_households_alone(example, name):
    draft = add_rule(Draft(page_example(example)), "alone", 1)
    assert draft.scenario.rules[-1].name.startswith(name)
