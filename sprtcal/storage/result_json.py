"""Results as JSON, and back: what `reduce --json` prints and a certificate carries."""

import json
from collections.abc import Iterable
from typing import Any

from sprtcal.acceptance.model import Result
from sprtcal.errors import Caution, Location, SprtcalError, input_error
from sprtcal.its90 import Thermometer
from sprtcal.reduction.calibrate.curve import fitted_curve
from sprtcal.reduction.model import Fit, Residual
from sprtcal.storage.codec import Fallbacks, RecordError, from_data, to_data
from sprtcal.text import message

FORMAT = 1

# Deeper data takes one line: Python's own indenting is five times as slow as its plain encoder.
_INDENTED_LEVELS = 6
_one_line = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode

_RESULT_FIRST = ("serial", "procedure", "verdict", "self_heating_mk", "zero_power_r_tpw_ohm",
                 "ambient", "calibrations", "checks", "warnings")  # fmt: skip
_CALIBRATION_FIRST = ("basis", "r_tpw_ohm", "points", "fits")

# A file with only the published fields has no measurements for these to refer to.
_FALLBACKS: Fallbacks = {
    Fit: lambda _: {"points": []},
    Residual: lambda _: {"measurement": -1},
    Caution: lambda data: {"message_zh": data.get("message")},
}


def results_data(results: Iterable[Result]) -> dict[str, Any]:
    """Return the results as JSON data, the published fields first."""
    return {"format": FORMAT, "results": [_result_data(result) for result in results]}


def results_json(results: Iterable[Result]) -> bytes:
    """Return the results as UTF-8 JSON. Equal results give equal bytes."""
    return f"{_indented(results_data(results), 0)}\n".encode()


def is_json(data: bytes) -> bool:
    """Return whether a file begins as a JSON object does, in UTF-8 or UTF-16."""
    return data[:64].lstrip(b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n").startswith(b"{")


def read_results(data: bytes, name: str) -> list[Result]:
    """Return the results that a JSON file holds, or raise `InputError` naming the file."""
    whole = _parsed(data, name)
    if not isinstance(whole, dict) or "format" not in whole or "results" not in whole:
        raise input_error(Location(name), message("json.foreign"))
    if whole["format"] != FORMAT:
        raise input_error(
            Location(name), message("json.other_format", found=whole["format"], known=FORMAT)
        )
    try:
        results = from_data(list[Result], whole["results"], _FALLBACKS, path="results")
        for result in results:
            _require_usable(result)
    except SprtcalError as error:
        raise input_error(Location(name), message("json.damaged", cause=error.cause)) from error
    return results


def _result_data(result: Result) -> dict[str, Any]:
    data = to_data(result)
    data["calibrations"] = [_led_by(_CALIBRATION_FIRST, each) for each in data["calibrations"]]
    return _led_by(_RESULT_FIRST, data)


def _led_by(first: tuple[str, ...], data: dict[str, Any]) -> dict[str, Any]:
    return dict.fromkeys(first) | data


def _indented(data: object, level: int) -> str:
    if type(data) is float:  # as the encoder writes it, which is slow to start for one number
        return repr(data)
    if not data or not isinstance(data, dict | list) or level == _INDENTED_LEVELS:
        return _one_line(data)
    if isinstance(data, dict):
        marks, lines = "{}", [f"{_one_line(k)}: {_indented(v, level + 1)}" for k, v in data.items()]
    else:
        marks, lines = "[]", [_indented(item, level + 1) for item in data]
    margin = "\n" + " " * level
    return f"{marks[0]}{margin} {f',{margin} '.join(lines)}{margin}{marks[1]}"


def _parsed(data: bytes, name: str) -> object:
    try:
        return json.loads(data)  # also UTF-16, which is what PowerShell's `>` writes
    except json.JSONDecodeError as error:
        cause = message("json.syntax", line=error.lineno, column=error.colno)
        raise input_error(Location(name), message("json.damaged", cause=cause)) from error
    except (ValueError, RecursionError) as error:
        raise input_error(Location(name), message("json.foreign")) from error


def _require_usable(result: Result) -> None:
    """Let the scale refuse an unknown subrange, a lost coefficient or an impossible R(TPW)."""
    for calibration in result.calibrations:
        if calibration.fits:
            Thermometer(calibration.r_tpw_ohm, [fit.deviation() for fit in calibration.fits])
    if result.curve:
        try:
            fitted_curve(result.curve)
        except (KeyError, ValueError, IndexError) as error:
            raise RecordError(message("json.missing", path="curve.coefficients")) from error
