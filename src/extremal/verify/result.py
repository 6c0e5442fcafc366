"""A stored result, and what can be said about it."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

from extremal.errors import InputError
from extremal.exact.text import parse_number

Number = int | Fraction


class Refuted(Exception):
    """The result states something that is false of the problem."""


class Claim(NamedTuple):
    is_proved: bool
    text: str


Claims = Iterator[Claim]


def proved(text: str) -> Claim:
    return Claim(True, text)


def unproved(text: str) -> Claim:
    return Claim(False, text)


def require(condition: object, otherwise: str) -> None:
    if not condition:
        raise Refuted(otherwise)


class Entry:
    """A value within a JSON result. A wrong type is bad input; a wrong length is a false result."""

    def __init__(self, value: Any, place: str = "") -> None:
        self.value, self.place = value, place

    def __contains__(self, key: str) -> bool:
        return key in self._typed(dict, "an object")

    def __getitem__(self, key: str) -> "Entry":
        place = f"{self.place}.{key}".lstrip(".")
        if key not in self:
            raise InputError(f"{place} is missing")
        return Entry(self.value[key], place)

    def items(self, length: int | None = None) -> list["Entry"]:
        values = self._typed(list, "a list")
        if length not in (None, len(values)):
            raise Refuted(f"{self.place} has {len(values)} entries, but must have {length}")
        return [Entry(value, f"{self.place}[{i}]") for i, value in enumerate(values)]

    def flag(self) -> bool:
        return bool(self._typed(bool, "true or false"))

    def word(self, *choices: str) -> str:
        if self.value not in choices:
            raise InputError(f"{self.place} must be one of {', '.join(choices)}")
        return str(self.value)

    def number(self) -> Number:
        if type(self.value) in (int, Fraction):
            number: Number = self.value
            return number
        text = self._typed(str, "a number")
        try:
            return parse_number(text)
        except InputError as error:
            raise InputError(f"{self.place}: {error}") from None

    def vector(self, length: int) -> list[Number]:
        return [item.number() for item in self.items(length)]

    def matrix(self, columns: int) -> list[list[Number]]:
        return [row.vector(columns) for row in self.items()]

    def indices(self, count: int) -> list[int]:
        found = [item._typed(int, "a whole number") for item in self.items()]
        require(
            all(0 <= i < count for i in found), f"{self.place} names an item that is not listed"
        )
        return found

    def _typed(self, kind: type, expected: str) -> Any:
        if type(self.value) is not kind:
            raise InputError(f"{self.place or 'the result'} must be {expected}")
        return self.value
