"""The server and the scripts agree on the keys of every reply."""

import re
from pathlib import Path
from typing import is_typeddict

import pytest

from callbacks import replies

DECLARED = (Path(__file__).parents[2] / "types" / "replies.d.ts").read_text(encoding="utf-8")
IN_SCRIPTS = {
    name: set(re.findall(r"^  (\w+)\??:", body, re.MULTILINE))
    for name, body in re.findall(r"^interface (\w+) {(.*?)^}", DECLARED, re.MULTILINE | re.DOTALL)
}
ON_SERVER = {name: kind for name, kind in vars(replies).items() if is_typeddict(kind)}


@pytest.mark.parametrize("name", sorted(n for n in IN_SCRIPTS | ON_SERVER if n.endswith("Reply")))
def test_a_reply_has_the_same_keys_on_both_sides(name):
    # Any reply may carry the header's keys, such as `error`.
    assert set(ON_SERVER[name].__annotations__) - IN_SCRIPTS["ReplyHeader"] == IN_SCRIPTS[name]
