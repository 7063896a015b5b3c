"""A `cached_property` that takes no lock, as in Python 3.12.

That of Python 3.11 has one lock for all instances, so two threads that ask for two properties of
different objects in opposite orders wait for each other for ever.
"""

from collections.abc import Callable
from typing import Any, Generic, Self, TypeVar, overload

_Value = TypeVar("_Value")


class cached_property(Generic[_Value]):
    """Compute an attribute when it is first read. Threads that race may each compute it."""

    def __init__(self, compute: Callable[[Any], _Value]) -> None:
        self._compute = compute
        self.__doc__ = compute.__doc__

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    @overload
    def __get__(self, instance: None, owner: type | None = None) -> Self: ...

    @overload
    def __get__(self, instance: object, owner: type | None = None) -> _Value: ...

    def __get__(self, instance: object, owner: type | None = None) -> "Self | _Value":
        if instance is None:
            return self
        value = vars(instance)[self._name] = self._compute(instance)
        return value
