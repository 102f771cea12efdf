"""Notes and rule names that the product wrote are shown in the reader's language. Users' stay."""

import datetime
import html
import io
import json
import re
from functools import cache
from itertools import product
from typing import get_args

import openpyxl
import pytest
from click.testing import CliRunner

import pool_model as pm
from callbacks.tabs import optimise
from layouts.components.parts import rule_choices
from layouts.tabs.design import settings
from layouts.tabs.learn import LESSONS
from layouts.tabs.optimise.trade_off import RULE_NAME
from pool_model.claims.time_observed import day_in_words
from pool_model.cli import main
from pool_model.editing.draft import Draft
from pool_model.editing.structure import RuleKind, add_rule
from pool_model.evaluation.result import Evaluation
from pool_model.examples import example_names, load_example
from pool_model.formats.opening import open_file
from pool_model.formats.workbook.write import write_workbook
from pool_model.language import stored_messages, tr, tr_plural
from pool_model.language.messages import available_languages, current_language, use_language
from pool_model.language.phrases import amount, joined, local, period_word, quote, share, some
from pool_model.language.retelling import retold_name, retold_names, retold_notes
from pool_model.reporting.report import for_report, report
from pool_model.reporting.search_words import RULE_NAMES, WINNER_NAME, rule_name
from tests.callbacks.test_optimise import ask
from tests.claims.test_kinds_of_table import FILES
from tests.pools.reference import reference_data
from tests.pools.stored import three_groups

CODES = available_languages()
# Names that hold what a careless reader would take for the message's own words or numbers.
NAMES = [
    "Thiès, Mbour et 1,5",
    "A and B y C. 1.200",
    "Club “Espoir” (« Nord »)",
    "{name}",
    "5 more",
]


def assert_round_trips(write, retell, regions=()):
    """Whatever the language it was written in, it reads as if written in the reader's."""
    written = {}
    for language in [*((code,) for code in CODES), *regions]:
        with use_language(*language):
            written[language] = write()
    for writer, reader in product(written, repeat=2):
        if writer == reader or writer[0] != reader[0]:
            with use_language(*reader):
                assert retell(written[writer]) == written[reader], (writer, reader)
    return written["en",]


@cache
def places(count, language_tag):
    """For each place of a note, the kinds of value that the product puts there."""
    names = [quote(name) for name in NAMES]
    line = tr("{line} of {sheet}", line="1234", sheet=names[0])
    claim = "{name} ({amount}, or {share} of their total)"
    large = tr(claim, name=names[1], amount=amount(1_200_000), share=share(0.81))
    day = day_in_words(datetime.date(2025, 4, 3))
    answers = [tr(each, number=local("1.234")) for each in stored_messages.ANSWERS]
    cells = [
        tr(each, sheet=names[2], number="1234", cell="AB12")
        for each in stored_messages.PHRASES
        if "{number}" in each or "{cell}" in each
    ]
    kinds = {
        "count least per": [count],
        "lighter actual largest scale years size expected shape": [
            *map(amount, (1200, 0.012, 1.25, 2_500_000, 3e15)),
            amount(1234.5, 5),
        ],
        "share loading risk change swing": [share(0.25), share(0.005), share(0.99999)],
        "name other amount column heading cell": names,
        "rule": [quote("Ours"), quote(tr("Equal shares"))],
        "names headings old new": [
            *(names[0], some(names), some(names * 2)),
            some([" = ".join(names[:2]), " = ".join(names[2:])]),
        ],
        "members": [some([f"{name} (3)" for name in names]), some([large] * 8)],
        "line": ["1234", line],
        "lines": [2500, some(["7", "1234"]), some([line] * 9)],
        "place": cells,
        "first last": [day],
        "answer": [quote(each) for each in (*answers, day)],
        "period": [period_word("month"), quote(period_word("year")), quote("season")],
        "p": [local("p\xa0<\xa00.001"), local("p = 0.012")],
        "encoding": ["cp1252"],
        "family": ["gamma"],
        "families": [joined(["gamma", "pareto", "constant"], "or")],
    }
    return {place: values for key, values in kinds.items() for place in key.split()}


def samples(wording):
    forms, said = [wording] if isinstance(wording, str) else wording, []
    for count in (1, 2, 1200):
        known = places(count, current_language().locale_tag)
        used = {place: known[place] for place in re.findall(r"{(\w+)}", forms[-1])}
        for turn in range(max(map(len, used.values()), default=1)):
            values = {place: each[turn % len(each)] for place, each in used.items()}
            is_plural = len(forms) > 1
            said.append(tr_plural(*forms, count, **values) if is_plural else tr(*forms, **values))
    return said


@pytest.mark.parametrize("wording", stored_messages.NOTES, ids=lambda wording: str(wording)[:40])
def test_each_note_round_trips(wording):
    assert_round_trips(lambda: samples(wording), retold_notes, [("es", "MX"), ("fr", "RW")])


def assert_pool_round_trips(make):
    def texts():
        pool = make()
        return list(pool.notes), [rule.name for rule in pool.rules]

    notes, _ = assert_round_trips(
        texts, lambda it: (retold_notes(it[0]), [*map(retold_name, it[1])])
    )
    assert notes
    return " ".join(notes)


@pytest.mark.parametrize("path", sorted(FILES.glob("members-*")), ids=lambda path: path.name)
def test_an_opened_table_round_trips(path):
    assert_pool_round_trips(lambda: pm.load_scenario(path))


@pytest.mark.parametrize(
    "name",
    ["aggregated.csv", "policy-rows.csv", "sheet-per-year.xlsx", "thousands.csv", "wide.csv"],
)
def test_a_fit_round_trips(name):
    assert_pool_round_trips(lambda: pm.fit(FILES / name, periods=2))


def test_a_fit_with_every_kind_of_doubt_round_trips(tmp_path):
    rows = [f"Thiès;{100 + day};0{1 + day % 9}/0{1 + day // 9}/2024" for day in range(30)]
    rows += ["thiès;2500000;01/02/2029", "Mbour;-7;01/02/2024", "Mbour;?;01/02/2024", "Mbour;90;?"]
    rows += [f"Mbour;-{size};01/02/2024" for size in range(11, 19)]
    (path := tmp_path / "claims.csv").write_text("\n".join(["Who;Paid;Date", *rows]), "utf-8")
    said = assert_pool_round_trips(
        lambda: pm.fit(path, member="Who", amount="Paid", no_claims="Fatick", date_order="dmy")
    )
    for doubt in (
        "dominates",
        "is taken as “",
        "no claim between",
        "No claim yet",
    ):
        assert doubt in said


def test_each_rule_name_round_trips():
    def write():
        pools = [load_example(name) for name in example_names()]
        pools += [each.view(*(c.start for c in each.controls)).scenario for each in LESSONS[:6]]
        for kind in get_args(RuleKind):
            draft = add_rule(add_rule(Draft(pools[0]), kind, 0.125), kind, 0.125)
            pools.append(add_rule(draft, "copy", 0).scenario)
        names = [rule.name for pool in pools for rule in pool.rules]
        for found in (*RULE_NAMES.values(), WINNER_NAME, RULE_NAME):
            names += [found(), rule_name(found(), unproved=True)]
        names += [
            tr(each, share=share(0.5), amount=amount(100_000))
            for each in stored_messages.RULE_NAMES
        ]
        for inner, ending in product(("Ours", names[0]), stored_messages.DERIVED_NAMES):
            names.append(tr(ending, name=inner, rule=inner))
        return names

    assert_round_trips(write, lambda names: list(map(retold_name, names)))


def test_a_name_that_grew_in_several_languages_reads_in_one():
    with use_language("es"):
        assert (
            retold_name("Parts égales (edited) 2 (copie)") == "Partes iguales (editada) 2 (copia)"
        )


def test_what_the_user_wrote_or_changed_stays():
    ours = "Rows marked “void” are left out."
    notes = [
        *("Made up.", "There are no running costs.", "", " ", ours.lower(), f"{ours} ", f" {ours}"),
        *(f"{ours} I checked.", f"Mind: {ours}", "Rows marked in red are left out."),
        "Our rent is multiplied by 12.",
        "There is no claim between Easter and 3 May 2025. If a date is mistyped or records are "
        "missing, the claim rates come out too low.",
    ]
    names = ["Ours", "Ours 2", "equal shares", "Keep calm", "Keep 3", "Herders", " (copy)", "Alone"]
    for code in CODES:
        with use_language(code):
            assert retold_notes(notes) == notes
            assert list(map(retold_name, names)) == names


@pytest.mark.parametrize("piece", ["“", "“a”, ", "«\xa0", "1,", "(", "1 of ", ". ", "\0", "9"])
def test_a_long_odd_note_stays_and_does_not_run_away(piece):
    filler = piece * (20_000 // len(piece))
    notes = [
        filler,
        f"Rows marked {filler}! are left out.",
        f"Which date is 1 on line {filler}!?",
    ]
    with use_language("fr"):
        assert retold_notes(notes) == notes


def test_no_two_rules_read_alike():
    rules = [{"name": name, "kind": "uniform"} for name in ("Parts égales", "Equal shares")]
    for code in CODES:
        with use_language(code):
            assert retold_names(three_groups(rules=rules).rules) == ["Parts égales", "Equal shares"]
    added = add_rule(Draft(three_groups(rules=rules[:1])), "uniform", 0).scenario
    assert retold_names(added.rules) == ["Equal shares", "Equal shares 2"]


NOTE, RULE = "Payments are written as negative amounts, and are read so.", "Equal shares"


@pytest.fixture(scope="module")
def french():
    with use_language("fr"):
        rules = [{"name": "Ours", "kind": "uniform"}, {"name": tr(RULE), "kind": "uniform"}]
        return three_groups(rules=rules, notes=[tr(NOTE)])


def test_the_page_and_the_report_are_in_the_readers_language(french):
    with use_language("es"):
        page = json.dumps([settings.notes(Draft(french)), rule_choices(french, 1)])
        scenario, rule = for_report(french, 1)
        printed = html.unescape(report(Evaluation(scenario), rule, datetime.date(2030, 1, 1)))
        for shown in str(json.loads(page)), printed:
            assert tr(NOTE) in shown
            assert tr(RULE) in shown
            assert french.notes[0] not in shown
            assert french.rules[1].name not in shown


def test_the_terminal_and_the_notebook_are_in_english_and_programs_get_what_is_stored(french):
    result, outlook = pm.evaluate(french), pm.outlook(french, histories=1000)
    for shown in repr(result), result._repr_html_(), repr(outlook):
        assert NOTE in shown
        assert RULE in shown
        assert french.rules[1].name not in shown
    assert NOTE in outlook._repr_html_()
    assert RULE in {trace.name for trace in result.plot().data}
    assert result.to_dict()["rules"][1]["name"] == french.rules[1].name


def test_a_rule_answers_to_its_stored_name_and_to_the_one_shown(french, tmp_path):
    (path := tmp_path / "pool.json").write_text(json.dumps(french.to_dict()), encoding="utf-8")
    for name in RULE, french.rules[1].name:
        assert CliRunner().invoke(main, ["repair", str(path), "--rule", name]).exit_code == 0


def test_a_workbook_shows_the_readers_language_and_reads_back_what_was_stored(french):
    with use_language("es"):
        content, ours = write_workbook(Evaluation(french)), {tr(NOTE), tr(RULE)}
        assert open_file(content, three_groups()).scenario == french
    sheets = openpyxl.load_workbook(io.BytesIO(content))
    cells = [cell for sheet in sheets for row in sheet.values for cell in row]
    assert ours <= set(cells)
    assert cells.count(french.notes[0]) == cells.count(french.rules[1].name) == 1


def test_the_trade_off_reuses_its_rule_in_another_language(monkeypatch):
    pools = []
    monkeypatch.setattr(optimise, "adopt", lambda scenario, *_, **__: pools.append(scenario))
    monkeypatch.setattr(optimise, "notify", lambda text: None)
    data = reference_data("two-members")
    with use_language("fr"):
        ask(data, "harmful_point", point=0.5)
    ask(pools[0].to_dict(), "harmful_point", rule=len(data["rules"]), point=0.6)
    assert [len(pool.rules) for pool in pools] == [len(data["rules"]) + 1] * 2
