"""What can go wrong, and where: errors that stop the work, and cautions that do not."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from sprtcal.text import Language, Message, message


class SprtcalError(Exception):
    """Something that the user can put right."""

    def __init__(self, cause: Message) -> None:
        super().__init__(cause)
        self.cause = cause

    def text(self, language: Language = "en") -> str:
        """Return the message in `language`."""
        return self.cause.text(language)

    def __str__(self) -> str:
        return self.text()


class OutOfRangeError(SprtcalError, ValueError):
    """A value lies outside the range where it has meaning."""


class ArgumentError(SprtcalError, ValueError):
    """A function or command was asked for something that makes no sense."""


class ConvergenceError(SprtcalError, ArithmeticError):
    """A solver did not reach its answer."""


@dataclass(frozen=True, slots=True)
class Location:
    """A place in a file. Rows and columns count from 1; 0 means the whole sheet or row."""

    file: str = ""
    sheet: str = ""
    row: int = 0
    column: int = 0

    @property
    def cell(self) -> str:
        """The cell as a spreadsheet names it, such as `D6`; empty without a column."""
        letters, rest = "", self.column
        while rest:
            rest, index = divmod(rest - 1, 26)
            letters = chr(ord("A") + index) + letters
        return f"{letters}{self.row}" if letters and self.row else ""

    def parts(self) -> list[object]:
        """Return the file, sheet and cell, as far as they are known, for a message to list."""
        parts: list[object] = [self.file] if self.file else []
        if self.sheet:
            parts.append(message("errors.sheet", sheet=self.sheet))
        if self.cell:
            parts.append(message("errors.cell", cell=self.cell))
        elif self.row:
            parts.append(message("errors.row", row=self.row))
        return parts


@dataclass(frozen=True, slots=True)
class Problem:
    """One fault in a file: where it is, what was found and what would do."""

    location: Location
    cause: Message

    def text(self, language: Language = "en") -> str:
        """Return the place and the cause as one line."""
        place = self.location.parts()
        whole = message("errors.located", place=place, cause=self.cause) if place else self.cause
        return whole.text(language)


class InputError(SprtcalError):
    """A file cannot be used as it stands. `problems` lists every fault that was found."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems[0].cause)
        self.args = (self.problems,)

    def text(self, language: Language = "en") -> str:
        """Return the problems, one to a line."""
        return "\n".join(dict.fromkeys(problem.text(language) for problem in self.problems))


def input_error(location: Location, cause: Message) -> InputError:
    """Return the error of a file that has just this fault."""
    return InputError([Problem(location, cause)])


@dataclass(frozen=True, slots=True)
class Caution:
    """A warning: the work goes on, but somebody should look. `id` is stable, the wording is not."""

    id: str
    message: str
    message_zh: str
    _place: tuple[str, int] = field(  # its sheet and row, for `place_of`; not in the JSON
        default=("", 0), compare=False, repr=False, metadata={"json": False}
    )
    _cause: Message | None = field(  # for `cause_of`; not in the JSON
        default=None, compare=False, repr=False, metadata={"json": False}
    )

    def text(self, language: Language = "en") -> str:
        """Return the message in `language`."""
        return self.message_zh if language == "zh" else self.message


def place_of(warning: Caution) -> Location:
    """Return the row that a warning is about. One that was stored no longer knows it."""
    return Location("", *warning._place)


def cause_of(warning: Caution) -> Message | None:
    """Return the sentence behind a warning that `advice` made."""
    return warning._cause


def caution(warning_id: str, cause: Message, location: Location | None = None) -> Caution:
    """Word a warning. The file's name is left out, so that a result does not depend on it."""
    problem = Problem(replace(location or Location(), file=""), cause)
    place = (problem.location.sheet, problem.location.row)
    return Caution(warning_id, problem.text("en"), problem.text("zh"), place)


def advice(warning_id: str, cause: Message) -> Caution:
    """Word a warning that names an option, and keep its sentence for the workbench to reword."""
    return replace(caution(warning_id, cause), _cause=cause)
