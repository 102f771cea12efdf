"""Every text that a reader sees goes through the catalogues, as one whole message.

A string counts as text if it holds two words in a row, or is one word with a capital. Where such a
string is no message (a format's label, a word to recognise, a style), end the first line of its
statement with `# untranslated: REASON`, or put that comment at the top of the file.
"""

import ast
import re
from pathlib import Path

import pytest

from pool_model.formats.workbook.book import _STYLES

ROOT = Path(__file__).parents[2]
# The commands' own output is English.
FILES = [
    path.relative_to(ROOT)
    for folder in ("callbacks", "layouts", "pool_model")
    for path in sorted((ROOT / folder).rglob("*.py"))
    if "cli" not in path.parts
]
TEXT = re.compile(r"[^\W\d_]{2,}[,.:;]? [^\W\d_]+|^\W*[A-Z][a-z]+\W*$")
MARK = "# untranslated: "
MESSAGES = {"tr": 1, "Message": 1, "tr_plural": 2}
NOT_FOR_READERS = {"TypeVar", "AssertionError", "ValueError", "TypeError", "compile", "getLogger"}
STYLE_KEYWORDS = {"cls", "className", "style"}


def called(node):
    return (
        getattr(node.func, "id", getattr(node.func, "attr", ""))
        if isinstance(node, ast.Call)
        else ""
    )


def faults(node, lines):
    """The line and text of each string that bypasses the catalogues, or of a broken message."""
    if isinstance(node, ast.stmt) and MARK in lines[node.lineno - 1]:
        return
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
        return
    if isinstance(node, ast.Constant) and set(str(node.value).split()) <= set(_STYLES):
        return
    if isinstance(node, ast.Assign) and getattr(node.targets[0], "id", "") == "__all__":
        return
    if called(node) in NOT_FOR_READERS or getattr(node, "arg", "") in STYLE_KEYWORDS:
        return
    if isinstance(node, ast.JoinedStr) and MESSAGES.keys() & set(map(called, ast.walk(node))):
        yield node.lineno, "Babel cannot extract a message from inside an f-string"
    types = [getattr(node, name, None) for name in ("annotation", "returns")]
    children = [child for child in ast.iter_child_nodes(node) if child not in types]
    if forms := MESSAGES.get(called(node)):
        texts = node.args[:forms]
        children = [child for child in children if child not in texts]
        if not all(isinstance(text, ast.Constant) for text in texts):
            yield node.lineno, "a message must be one literal string"
        elif called(node) != "Message":
            places = {name for text in texts for name in re.findall(r"(?<!{){(\w*)", text.value)}
            given = {keyword.arg for keyword in node.keywords} | (
                {"count"} if forms == 2 else set()
            )
            if None not in given and not places <= given:
                yield node.lineno, f"places without a value: {places - given}"
    elif isinstance(node, ast.Constant) and isinstance(node.value, str) and TEXT.search(node.value):
        yield node.lineno, node.value
    for child in children:
        yield from faults(child, lines)


def faults_in(source):
    if re.search(f"^{MARK}", source, re.MULTILINE):
        return []
    return list(faults(ast.parse(source), source.splitlines()))


@pytest.mark.parametrize("path", FILES, ids=str)
def test_no_text_bypasses_the_catalogues(path):
    assert faults_in((ROOT / path).read_text(encoding="utf-8")) == []


@pytest.mark.parametrize(
    "source",
    [
        'say("Not paid")',
        'el("th", "Reserve")',
        'tr(f"Pay {who}")',
        'tr("Pay {who}", name=a)',
        "f'{tr(\"Pay\")}'",
    ],
)
def test_the_check_sees_each_kind_of_fault(source):
    assert len(faults_in(source)) == 1
