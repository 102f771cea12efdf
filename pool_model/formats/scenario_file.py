"""Reads and writes the scenario file, which is JSON."""

import json
import os
import re
from typing import Any

from pool_model.formats.tables import is_workbook
from pool_model.language.phrases import quote
from pool_model.scenario.model import Scenario
from pool_model.scenario.validation import validate
from pool_model.support.errors import InputError, Problem
from pool_model.support.limits import MAX_SCENARIO_BYTES

TOO_LARGE = (
    f"The file is larger than {MAX_SCENARIO_BYTES // 2**20} MB, the limit for a scenario file."
)
_LIST_OF_NUMBERS = re.compile(r"\[\n[-+\d.eE,\s]+\]")


def load_scenario(path: str | os.PathLike[str]) -> Scenario:
    """Read a scenario file. Raises InputError, which names the place and cause of each fault."""
    try:
        with open(path, "rb") as file:
            content = file.read(MAX_SCENARIO_BYTES + 1)
    except OSError as error:
        raise InputError(Problem(f"cannot be read: {error.strerror}", os.fspath(path))) from error
    return read_scenario(content)


def read_scenario(content: bytes) -> Scenario:
    """The scenario in the bytes of a file, in UTF-8, UTF-16 or UTF-32."""
    if len(content) > MAX_SCENARIO_BYTES:
        raise InputError(TOO_LARGE)
    if not content.strip():
        raise InputError("The file is empty.")
    if is_workbook(content):
        raise InputError(
            "This is a workbook, not a scenario file. Open it in Pool Designer, and save it from "
            "there as a scenario file."
        )
    try:
        data = json.loads(content, object_pairs_hook=_without_repeats, parse_int=_integer)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        cause = "this is not UTF-8 text. A scenario is a JSON file; save it again as UTF-8"
        raise InputError(Problem(cause, f"line {line}")) from error
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(Problem(f"this is not valid JSON ({error.msg})", place)) from error
    except RecursionError as error:
        raise InputError("The file nests its brackets too deeply to be a scenario.") from error
    return validate(data)


def write_scenario(scenario: Scenario) -> str:
    """The text of the file, with each matrix row on one line."""
    text = json.dumps(scenario.to_dict(), indent=2, ensure_ascii=False)
    return _LIST_OF_NUMBERS.sub(lambda m: f"[{' '.join(m[0][1:-1].split())}]", text) + "\n"


def _integer(digits: str) -> int | float:
    # Python refuses to read very long integers; as floats they reach the range checks.
    return int(digits) if len(digits) < 18 else float(digits)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data: dict[str, Any] = {}
    for key, value in pairs:
        if key in data:
            raise InputError(f"The key {quote(key)} stands twice in one object; remove one.")
        data[key] = value
    return data
