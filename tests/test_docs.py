"""The commands and Python examples of the README and docs/ run, and their links lead somewhere.

Each page runs in order in a scratch copy of the checkout. A comment on the line before a block
changes its fate: `<!-- not run: REASON -->` leaves it out, and `<!-- file: NAME -->` saves it.
"""

import os
import re
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

from tests.deployment.servers import ROOT, copy_checkout

PAGES = sorted([*ROOT.glob("README.md"), *ROOT.glob("docs/*.md")])
BLOCK = re.compile(
    r"(?:<!-- (?P<mark>not run|file): (?P<detail>[^\n]+?) -->\s*?)?"
    r"^ *```(?P<language>\w*)\n(?P<code>.*?)^ *```$",
    re.MULTILINE | re.DOTALL,
)


def as_python(page):
    """A script that does what the page's blocks do, in their order."""
    steps = []
    for block in BLOCK.finditer(page):
        code, language = textwrap.dedent(block["code"]), block["language"]
        if block["mark"] == "file":
            steps.append(f"Path({block['detail']!r}).write_text({code!r}, encoding='utf-8')")
        elif block["mark"]:
            continue
        elif language == "python":
            steps.append(f"exec({code!r}, examples)")
        elif language in {"sh", "bash", "console"}:
            if language == "console":
                code = "\n".join(re.findall(r"^\$ ((?:.*\\\n)*.*)", code, re.MULTILINE))
            steps.append(f"check_call(['bash', '-exo', 'pipefail', '-c', {code!r}])")
    start = ["from pathlib import Path", "from subprocess import check_call", "examples = {}"]
    return "\n".join(start + steps) if steps else None


def run(script, scratch):
    checkout = copy_checkout(scratch / "checkout")
    command = scratch / "pool-model"
    command.write_text('#!/bin/sh\nexec python -m pool_model "$@"\n')
    command.chmod(0o755)
    path = os.pathsep.join([str(scratch), str(Path(sys.executable).parent), os.environ["PATH"]])
    return subprocess.run(
        [sys.executable, "-c", script],
        cwd=checkout,
        env=os.environ | {"PATH": path, "PYTHONPATH": str(checkout)},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=300,
    )


SCRIPTS = {page.name: as_python(page.read_text(encoding="utf-8")) for page in PAGES}


@pytest.mark.parametrize("name", [name for name, script in SCRIPTS.items() if script])
def test_the_examples_run(name, tmp_path):
    result = run(SCRIPTS[name], tmp_path)
    assert result.returncode == 0, result.stderr[-3000:]


def test_a_broken_example_is_noticed(tmp_path):
    page = (
        "<!-- file: a.txt -->\n```text\nsaved\n```\n"
        "<!-- not run: it would stop the page -->\n\n```sh\nfalse\n```\n"
        "```python\nname = 'a.txt'\n```\n```python\nprint(open(name).read())\n```\n"
        "```console\n$ pool-model evaluate absent.json | cat\nsome output\n```\n"
    )
    result = run(as_python(page), tmp_path)
    assert result.stdout.strip() == "saved"
    assert "exit status 2" in result.stderr


def anchors(page):
    text = BLOCK.sub("", page.read_text(encoding="utf-8"))
    headings = re.findall(r"^#+ (.*)", text, re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_pictures_lead_somewhere(page):
    text = re.sub(r"`[^`\n]*`", "", BLOCK.sub("", page.read_text(encoding="utf-8")))
    for path, anchor in re.findall(r"\]\((?!\w+:)([^)#\s]*)#?([^)\s]*)\)", text):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"
