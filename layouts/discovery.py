"""Finds the modules of a package, so that a new tab or callback needs no list."""

from importlib import import_module
from pkgutil import iter_modules
from types import ModuleType
from typing import Any


def found_in(package: ModuleType, attribute: str) -> list[Any]:
    """The attribute of each module, in order of name. A package without it is searched in turn."""
    found = []
    for entry in sorted(iter_modules(package.__path__), key=lambda entry: entry.name):
        module = import_module(f"{package.__name__}.{entry.name}")
        if hasattr(module, attribute):
            found.append(getattr(module, attribute))
        elif entry.ispkg:
            found += found_in(module, attribute)
    return found
