"""Properties of moist air, water, argon and potassium. Each is loaded when it is first used."""

import importlib
from types import ModuleType
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sprtcal.properties import argon, moist_air, potassium, water

__all__ = ["argon", "moist_air", "potassium", "water"]


def __getattr__(name: str) -> ModuleType:
    if name in __all__:
        return importlib.import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
