"""The exceptions that users catch."""

from typing import Any


class InputError(ValueError):
    """The input is malformed. The message names the cause and the place."""


class LimitReached(Exception):
    """A limit stopped the call. `partial` holds what had been found by then."""

    def __init__(self, message: str, partial: Any = None) -> None:
        super().__init__(message)
        self.partial = partial


def check_flag(name: str, value: object) -> None:
    """A word such as "no" would otherwise count as true."""
    if not isinstance(value, bool) and getattr(value, "dtype", None) != "bool":
        raise InputError(f"{name} is {value!r}, but must be True or False")
