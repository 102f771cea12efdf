"""Runs the benchmarks named on the command line, or all. Exits 1 if a target is missed."""

import importlib
import pkgutil
import sys

import benchmarks

MODULES = [module.name for module in pkgutil.iter_modules(benchmarks.__path__)]
NAMES = [name for name in MODULES if name not in {"__main__", "common", "worlds"}]

if __name__ == "__main__":
    met = []
    for name in sys.argv[1:] or NAMES:
        if name not in NAMES:
            raise SystemExit(f"Unknown benchmark {name}. Use: {', '.join(NAMES)}")
        module = importlib.import_module(f"benchmarks.{name}")
        print(f"\n{module.__doc__}")
        met += module.run()
    sys.exit(not all(met))
