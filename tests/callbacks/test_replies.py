"""The server and the scripts agree on the keys of every reply."""

import re
from pathlib import Path
from typing import is_typeddict

import pytest

from app import server
from callbacks import replies
from tests.deployment.servers import channel_call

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


@pytest.mark.parametrize(("serial", "echoed"), [(7, 7), (10**30, 1e30), ("a\ud800", "a?")])
def test_a_value_that_the_quick_writer_refuses_does_not_lose_the_reply(serial, echoed):
    call = channel_call("edit", draft=None, ops=[])
    call["inputs"][0]["value"]["serial"] = serial
    sent = server.test_client().post("/_dash-update-component", json=call)
    reply = sent.json["response"]["edit-reply"]["data"]
    assert (reply["serial"], reply["applied"]) == (echoed, 0)
