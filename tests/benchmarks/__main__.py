"""Run the benchmarks: `python -m tests.benchmarks [NAME ...]`. Exits 1 if a target is missed."""

import importlib
import sys
from pathlib import Path

names = sys.argv[1:] or sorted(
    path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*.py")
)
missed = False
for name in names:
    print(name)
    for figure in importlib.import_module(f"tests.benchmarks.bench_{name}").run():
        target = f"<= {figure.at_most}" if figure.at_least is None else f">= {figure.at_least}"
        outcome = "met" if figure.met else "MISSED"
        print(f"  {figure.name}: {figure.value:.3g} ({target}, {outcome})  {figure.detail}")
        missed |= not figure.met
sys.exit(missed)
