"""Each entry of the table of settings is enough for the page, the workbook and the format."""

import copy
import pickle

import pytest

from layouts.tabs.design import dialogs
from layouts.tabs.design.fields import label_of, setting_text, target_of
from layouts.tabs.over_time import outlook, plan
from pool_model import InputError, load_example
from pool_model.editing.draft import Draft
from pool_model.editing.operations import apply
from pool_model.editing.plan import MULTIPLES, SERIES
from pool_model.scenario.setting_entry import Setting
from pool_model.scenario.settings import SETTINGS, put_setting, setting_value
from pool_model.scenario.validation import validate
from tests.pools.stored import every_field_3_planned

PLAIN = load_example("exponential").replace(title="", period="", loading=0.01)
FULL = every_field_3_planned().replace(notes=["One", "Two"], title="Ours", period="season")
FULL = FULL.replace(records={"covering": "2024-01-01/2024-12-31", "corrected": True})
LABELLED = [key for key, setting in SETTINGS.items() if setting.label]
# The plan's lists and multiples are typed in ways of their own, which tests/editing has.
TYPED = [key for key in LABELLED if key not in (*SERIES, *MULTIPLES)]


def typed(scenario, key, text):
    return apply(Draft(scenario), {"op": "type", "key": key, "text": text})


@pytest.mark.parametrize("key", SETTINGS)
def test_a_setting_alone_needs_its_own_format_and_no_newer(key):
    data = PLAIN.to_dict()
    for each in [
        key,
        *(other for other in SETTINGS if "stop_loss" in key and "stop_loss" in other),
    ]:
        put_setting(data, each, setting_value(FULL, each))
    scenario = validate(data)
    assert scenario != PLAIN, "the newest frozen pool must use every setting"
    assert scenario.to_dict()["format_version"] == SETTINGS[key].since
    assert validate(scenario.to_dict()) == scenario


@pytest.mark.parametrize("key", TYPED)
def test_what_a_field_shows_can_be_typed_back(key):
    draft = typed(PLAIN, key, setting_text(Draft(FULL), key))
    assert (setting_value(draft.scenario, key), draft.entries) == (setting_value(FULL, key), {})


@pytest.mark.parametrize("key", TYPED)
def test_an_emptied_field_is_the_default_or_is_refused(key):
    draft = typed(FULL, key, " ")
    if SETTINGS[key].optional:
        assert (setting_value(draft.scenario, key), draft.entries) == (
            setting_value(PLAIN, key),
            {},
        )
    else:
        assert (draft.scenario, list(draft.reasons)) == (FULL, [key])


@pytest.mark.parametrize("key", [key for key in SETTINGS if key not in LABELLED])
def test_a_setting_without_a_label_cannot_be_typed(key):
    assert typed(PLAIN, key, "2").scenario == PLAIN


@pytest.mark.parametrize("key", [key for key in (*TYPED, *MULTIPLES) if SETTINGS[key].place])
def test_a_setting_has_its_field_where_its_bad_entry_leads(key):
    draft = Draft(FULL)
    _, target = target_of(draft, key)
    if "dialog" in target:
        _, nodes = getattr(dialogs, target["dialog"]["kind"])(draft)
    else:
        assert target["go"]["view"] == "outlook"
        nodes = [*outlook.assumptions(draft), *plan.remedies(draft)]
    assert f"'data-key': '{key}'" in str(nodes)
    assert label_of(draft, key) in str(nodes)


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"horizon": 0}, "horizon: must be a number of periods above 0"),
        ({"horizon": "5"}, "horizon: must be a number"),
        ({"view": {"dues": "month"}}, "view: has an unknown key “dues”"),
        ({"view": {"dues_by": "moon"}}, "view, dues_by: “moon” is not known"),
        ({"view": {"balanced": "yes"}}, "view, balanced: must be true or false, not “yes”"),
    ],
)
def test_a_bad_horizon_or_view_names_its_place_and_cause(changes, said):
    with pytest.raises(InputError, match=said):
        PLAIN.replace(**changes)


def test_a_script_may_replace_the_rule_that_was_on_show():
    assert FULL.shown_rule == 2
    assert FULL.replace(rules=FULL.rules[1:]).shown_rule == 1
    assert FULL.replace(rules=FULL.rules[:2]).shown_rule == 0


def test_a_pool_that_was_pickled_before_a_setting_came_has_its_default():
    older = copy.copy(PLAIN)
    del older.__dict__["horizon"], older.__dict__["view"], older.__dict__["plan"]
    assert pickle.loads(pickle.dumps(older)).to_dict() == PLAIN.to_dict()


def test_a_setting_of_an_unknown_kind_is_noticed_at_once():
    with pytest.raises(TypeError, match="not 'amount'"):
        Setting(3, "amount", "Fee")
