"""The problems and warnings of one file, gathered so that they can be told all at once."""

from collections.abc import Iterable, Sequence

from sprtcal.errors import Caution, InputError, Location, Problem, caution
from sprtcal.text import Message, abridged, message

_MOST_PROBLEMS = 500
MOST_ROWS_NAMED = 10


class Findings:
    """What is wrong with a file so far. A finding is kept once for its place."""

    def __init__(self, warnings: Iterable[Caution] = (), *, most: int = _MOST_PROBLEMS) -> None:
        self._most = most
        self.problems: dict[tuple[Location, str], Problem] = {}
        self.warnings: dict[Caution, None] = dict.fromkeys(warnings)
        self.problem_count = 0

    def error(self, location: Location, cause: Message) -> None:
        """Note a fault that stops the file from being used."""
        key = (location, cause.text())
        if key not in self.problems:
            self.problem_count += 1
            if len(self.problems) < self._most:
                self.problems[key] = Problem(location, cause)

    def warn(self, warning_id: str, cause: Message, location: Location | None = None) -> None:
        """Note something that somebody should look at."""
        self.warnings[caution(warning_id, cause, location)] = None

    def warn_of_rows(self, warning_id: str, key: str, sheet: Location, rows: Sequence[int]) -> None:
        """Give one warning for all of `rows`, if there are any."""
        if rows:
            self.warn(warning_id, message(key, rows=abridged(rows, MOST_ROWS_NAMED)), sheet)

    def absorb(self, other: "Findings") -> None:
        """Take over the findings of a trial reading."""
        self.problems |= other.problems
        self.warnings |= other.warnings
        self.problem_count += other.problem_count

    def raise_problems(self) -> None:
        """Raise `InputError` with the problems, sheet by sheet and row by row, if there are any."""
        if not self.problems:
            return
        problems = sorted(
            self.problems.values(),
            key=lambda p: (p.location.sheet, p.location.row, p.location.column),
        )
        if more := self.problem_count - len(problems):
            file = Location(problems[0].location.file)
            problems.append(Problem(file, message("runs.more_problems", count=more)))
        raise InputError(problems)
