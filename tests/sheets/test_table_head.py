"""A form of heading that one reader takes, they all take."""

import pytest

from sprtcal.calculators.catalogue import CALCULATORS
from sprtcal.calculators.state_columns import find_table
from sprtcal.runs.reader import read_run
from sprtcal.sheets.findings import Findings
from sprtcal.sheets.logs.files import read_logs
from sprtcal.sheets.opening import read_sheets
from sprtcal.workflow.logs.columns import read_values, table_with, value_column

FORMS = [
    "Temperature (°C),R (ohm)",
    "Temperature/°C,R/Ω",
    "temperature_degC,R_ohm",
    "Temperature [℃],R [Ω]",
    "温度（℃）,电阻（Ω）",
    "Bath log\nOperator: nobody\n\nTemperature in °C,R (ohm)",
    "Temperature,R\n°C,ohm",
    "Temperature,R\n(°C),(Ω)",
    "Temperature,R\nt,R\n[°C],[Ω]",
    "Temperature (°C),R\n°C,ohm",
]


@pytest.mark.parametrize("head", FORMS)
def test_a_run_a_log_and_a_table_of_states_read_the_same_headings(head):
    data, kelvin = f"{head}\n40.5,29.1\n".encode(), pytest.approx(313.65, abs=1e-9)
    assert read_run(data, "a.csv").readings[0].temperature_k == kelvin
    log = table_with(read_logs(data, "a.csv"), "", "K")
    assert read_values(log, value_column(log, "", "K"), "K", "K", None).values.tolist() == [kelvin]
    table = find_table(read_sheets(data, "a.csv"), CALCULATORS["air"], {})
    assert table.read(table.columns[0], Findings()).values.tolist() == [kelvin]
