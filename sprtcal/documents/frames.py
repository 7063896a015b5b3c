"""A result's tables as pandas frames."""

from typing import TYPE_CHECKING

from sprtcal.acceptance.model import Result
from sprtcal.documents.result_tables import TABLES

if TYPE_CHECKING:
    import pandas as pd

_NUMBERS = ("_k", "_mk", "_ohm", "_ma", "_w", "_factor", "_freedom", "value", "lower", "upper")


def frames(result: Result) -> dict[str, "pd.DataFrame"]:
    """Return the result's tables by name, each with the serial number as its first column.

    They are `summary`, `checks`, `warnings`, `points`, `corrections`, `coefficients`,
    `check_pairs`, `residuals`, `budget`, `uncertainty`, `measurements` and `exclusions`. A table
    with no rows still has its columns, and a number that is not known is NaN.
    """
    import pandas as pd

    return {
        name: pd.DataFrame(
            [[result.serial, *row] for row in table.rows(result)],
            columns=["serial", *table.columns],
        ).astype({column: float for column in table.columns if column.endswith(_NUMBERS)})
        for name, table in TABLES.items()
    }
