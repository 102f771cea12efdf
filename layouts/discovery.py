"""Finds the modules of a package, so that a new tab or callback needs no list."""

from importlib import import_module
from pkgutil import iter_modules
from types import ModuleType
from typing import Any


def found_in(package: ModuleType, attribute: str) -> list[Any]:
    """The attribute of each module that has it, in order of the modules' names."""
    names = sorted(module.name for module in iter_modules(package.__path__))
    modules = (import_module(f"{package.__name__}.{name}") for name in names)
    return [getattr(module, attribute) for module in modules if hasattr(module, attribute)]
