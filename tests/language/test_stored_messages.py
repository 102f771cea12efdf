"""No note or rule name that the product writes is missing from `stored_messages.py`.

A new message in the code that writes them must go into that file, or else into a list here.
"""

import ast
import re
from functools import cache

from pool_model.language import stored_messages
from pool_model.language.messages import load_language
from tests.language.test_no_bare_text import FILES, MESSAGES, ROOT, called

WRITES_NOTES = re.compile(
    r"pool_model/(claims/|fitting/|pipeline/proposal|reporting/(fit|reading|drift|update)_notes"
    r"|formats/(?!workbook/write|link))"
)
SETS_NOTES = re.compile(r"\bnotes=|\[\"notes\"\] =|\"notes\":|\bnotes(\.append| \+=)")
# Their "notes" are for the page or the report alone, or are passed on from the code above.
OTHER_NOTES = (
    "layouts/",
    "pool_model/pipeline/update.py",
    "callbacks/tabs/data.py",
    "pool_model/records/",
    "pool_model/api/settle.py",
    "pool_model/statement/",
    "pool_model/reporting/report/",
)
# How the sentences begin that are shown once, as errors or on the Data tab, and never stored.
SHOWN_ONCE = (
    *("The claims held by this page", "The column {name} cannot", "The column to filter on"),
    *("The table has {count}", "That makes ", "There are {count} members", "The table has too few"),
    *("No member has claims of two", "A table of members needs", "As a matrix this table"),
    *("Open its table", "The file is too large", "This is not a scenario", "This looks like a"),
    *("The pool starts with", "There are too few claims to tell", "The claims do not contradict"),
    *("These records cannot", "The number of claims differs", "Good and bad periods"),
    *("A saved pool or link", "The pool, and any file", "Lists of over", "Which column"),
    *("Are lines with the same", "Does a column give", "No claim was found", "Used {"),
    # The reader's questions that are never guessed, and the grounds of its decisions
    *("What must the amounts", "What does {column}", "Does {", "Does a column", "Is {cell} on"),
    *("Are the rows that raise", "Several rows ", "Line {line} has no name", "{cell} on line"),
    *("{count} row repeats", "{column} ", "The file says", "No amount that", "They ", "It "),
    *("Their ", "Each has one", "Each is a small", "The word {word}", "The whole cell", "As you"),
    *("The same member", "The amounts do not", "This value of", "A name is written", "Found from"),
    *("A pool needs the number", "Claim rates would", "Real claims can", "{question} Answer"),
)
NAMES_RULES = re.compile(
    r"\b(free_name|with_rule|rule_name)\(|\{\"name\": [^{}]*\"kind\"|\bRule\(name=(?!\")"
)
# What else is named in the code that names rules.
NO_RULES = {"Member {number}", "Herders", "Farmers", "Traders", "Burial society"}
NO_RULES |= {"Search beyond what can be proved", "{number} percentage points", "Mutual {letter}"}


@cache
def source(path):
    return (ROOT / path).read_text(encoding="utf-8")


def messages(node):
    """Each message as `stored_messages.py` has it, except those that are plainly errors."""
    is_cause = isinstance(node, ast.Assign) and getattr(node.targets[0], "id", "") == "cause"
    if is_cause or isinstance(node, ast.Raise) or called(node) in {"refuse", "InputError"}:
        return
    if (count := MESSAGES.get(called(node))) and isinstance(node.args[0], ast.Constant):
        forms = tuple(text.value for text in node.args[:count])
        yield forms if count > 1 else forms[0]
    for child in ast.iter_child_nodes(node):
        yield from messages(child)


def messages_in(paths):
    """Each message, with its singular."""
    found = {each for path in paths for each in messages(ast.parse(source(path)))}
    return {each: each if isinstance(each, str) else each[0] for each in found}


def test_every_sentence_where_notes_are_written_is_stored_or_shown_once():
    found = messages_in(path for path in FILES if WRITES_NOTES.match(path.as_posix()))
    sentences = {each for each, text in found.items() if text.endswith((".", "?"))}
    unknown = sentences - set(stored_messages.NOTES)
    assert {each for each in unknown if not found[each].startswith(SHOWN_ONCE)} == set()


def test_no_other_code_writes_notes():
    paths = [path.as_posix() for path in FILES if SETS_NOTES.search(source(path))]
    assert [p for p in paths if not (WRITES_NOTES.match(p) or p.startswith(OTHER_NOTES))] == []


def test_every_label_where_rules_are_named_is_stored_or_no_rule():
    found = messages_in(path for path in FILES if NAMES_RULES.search(source(path)))
    labels = {each for each, text in found.items() if not text.endswith((".", "?"))}
    stored = {*stored_messages.RULE_NAMES, *stored_messages.DERIVED_NAMES}
    assert labels - stored - NO_RULES == set()


def test_no_stored_message_was_reworded():
    """If one must be, keep the old one as a `Message`, so that the catalogues keep it too."""
    stored = {
        *(*stored_messages.NOTES, *stored_messages.PHRASES, *stored_messages.ANSWERS),
        *(*stored_messages.RULE_NAMES, *stored_messages.DERIVED_NAMES),
    }
    catalogue = load_language("fr").catalogue
    singulars = {each if isinstance(each, str) else each[0] for each in stored}
    known = {key if isinstance(key, str) else key[0] for key in catalogue._catalog}
    assert singulars - known == set()
