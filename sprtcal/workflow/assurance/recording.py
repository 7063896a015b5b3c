"""Putting checks, new baselines and summaries of the charts into the ledger."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace

from sprtcal.acceptance.checks.control import NOT_OF_THE_READINGS
from sprtcal.acceptance.model import Result
from sprtcal.errors import ArgumentError, Caution, caution
from sprtcal.lab.model import Lab
from sprtcal.ledger import checks
from sprtcal.ledger.entry import Entry, sha256
from sprtcal.ledger.store import Ledger
from sprtcal.reduction.control.model import ChartName, CheckValue, Track, lent_mk
from sprtcal.reduction.control.values import check_values
from sprtcal.runs.identity import same_maker
from sprtcal.text import message
from sprtcal.workflow.assurance.control import tracks_named
from sprtcal.workflow.assurance.holds import without_documents_since
from sprtcal.workflow.assurance.tracks import chart_files, charts_from, values_of
from sprtcal.workflow.issuing.amendment.corrections import lineage
from sprtcal.workflow.issuing.model import Proposal
from sprtcal.workflow.issuing.repeats import same_result
from sprtcal.workflow.issuing.transaction import noted, record, required_reason, sequel, transaction
from sprtcal.workflow.records.stored import RecordsError, ledger_of, result_of, run_hash

_FAR_AHEAD = dt.timedelta(days=365)


def record_check(proposal: Proposal, lab: Lab) -> None:
    """Record a check thermometer's result, unless that is done already."""
    result = proposal.result
    values = _values(result)
    with ledger_of(lab, create=True) as ledger:
        if _misdated(ledger, proposal):
            with transaction(lab, ledger):  # apart, so that the withdrawal leaves its trace
                for entry, number in _misdated(ledger, proposal):
                    why = message("amending.misdated", number=number, date=result.details.date)
                    ledger.append(sequel(entry, "withdraw", proposal.person, str(why)))
        with transaction(lab, ledger):
            known = _last_record(ledger, result, values)
            if not (known and same_result(ledger, known, result)):
                files = {**proposal.files, **chart_files(ledger, lab, values)}
                record(ledger, "check", replace(proposal, files=files))


def recorded_check(result: Result, lab: Lab) -> Entry | None:
    """Return the record of a check thermometer's result, if recording it would add nothing."""
    if result.role != "check":
        return None
    with ledger_of(lab) as ledger:
        known = _last_record(ledger, result, _values(result))
        stored = without_documents_since(result)
        return known if known and same_result(ledger, known, stored) else None


def check_named(lab: Lab, name: str) -> Entry | None:
    """Return the check whose ID is `name`, if there is one."""
    with ledger_of(lab) as ledger:
        return checks.with_id(ledger, name)


def check_result(lab: Lab, entry: Entry) -> Result:
    """Return a check's result, as it was judged when it was recorded."""
    with ledger_of(lab) as ledger:
        return result_of(ledger, entry)


def withdraw_check(lab: Lab, name: str, reason: str, by: str = "") -> tuple[Entry, list[Caution]]:
    """Take a check off its charts, with any other record of the same readings."""
    reason = required_reason(reason)
    with ledger_of(lab) as ledger:
        with transaction(lab, ledger):
            if (entry := checks.with_id(ledger, name)) is None or entry.status != "valid":
                key = "importing.already_withdrawn" if entry else "importing.unknown"
                raise RecordsError(message(key, name=name))
            result = result_of(ledger, entry)
            for each in _records_of(ledger, result, values_of(ledger, entry)):
                ledger.append(sequel(each, "withdraw", by, reason))
        with transaction(lab, ledger):  # apart, so that the withdrawal leaves its trace
            summarise(ledger, lab, by)
    failed = not all(state.in_control for state in result.control)
    return entry, [caution("failure-withdrawn", message("control.failure_withdrawn"))] * failed


def unrecorded_failures(results: Sequence[Result], lab: Lab) -> list[Caution]:
    """Return a warning of each check that is out of control, and that the ledger lacks.

    Nothing is issued from such a run, so nothing else would record it.
    """
    failed = [r for r in results if r.role == "check" and not all(s.in_control for s in r.control)]
    if not failed or lab.folder is None:
        return []
    with ledger_of(lab) as ledger:
        return [
            caution("check-unrecorded", message("control.unrecorded", serial=result.serial))
            for result in failed
            if _last_record(ledger, result, _values(result)) is None
        ]


def new_baseline(
    lab: Lab, name: str, reason: str, by: str = "", *, point: str = "", cell: str | None = None
) -> list[ChartName]:
    """Start the charts of a thermometer or a cell afresh with their next values. Return them."""
    if not name.strip():
        raise ArgumentError(message("control.no_name"))
    reason = required_reason(reason)
    with ledger_of(lab) as ledger:
        tracks_named(ledger, lab, name, point, cell)  # an unknown name is refused without the lock
        with transaction(lab, ledger):
            tracks = tracks_named(ledger, lab, name, point, cell)
            fresh = [track for track in tracks if not track.values[-1].new_baseline]
            for serial in dict.fromkeys(track.chart.serial for track in fresh):
                own = [track for track in fresh if track.chart.serial == serial]
                marks = [CheckValue(chart=t.chart, date=_end(t), new_baseline=reason) for t in own]
                files = chart_files(ledger, lab, marks)
                maker = own[0].chart.manufacturer
                noted(
                    ledger,
                    "baseline",
                    serial,
                    by=by,
                    reason=reason,
                    stored=files,
                    manufacturer=maker,
                )
    return [track.chart for track in tracks]


def summarise(
    ledger: Ledger, lab: Lab, by: str = "", brought: Sequence[tuple[str, str]] = ()
) -> Entry | None:
    """After an import, store the charts' summary if none fits. Call it in the same transaction."""
    charts = charts_from(ledger, lab, dt.date.max, brought)
    if not (brought or any(track.values for track in charts.tracks)):
        return None
    return noted(ledger, "charts", "", by=by, stored=chart_files(ledger, lab, [], brought))


def _values(result: Result) -> list[CheckValue]:
    doubted = any(c.status == "repeat" and c.id not in NOT_OF_THE_READINGS for c in result.checks)
    pairs = zip(check_values(result), result.control, strict=True)
    return [
        replace(value, doubted=doubted, previous=s.previous, lent_mk=lent_mk(s), rough_w=s.rough_w)
        for value, s in pairs
    ]


def _misdated(ledger: Ledger, proposal: Proposal) -> list[tuple[Entry, str]]:
    """Return the check's records from a file whose date this one corrects, each with its document.

    Equal readings alone do not show that: only an amendment says that two files are of one run.
    """
    result, day = proposal.result, proposal.result.details.date
    file_hash = sha256(proposal.run_file[1])
    replacements = checks.replacements_on(ledger, day) if day else []
    found = {
        entry.id: (entry, old.number or "")
        for new in replacements
        if run_hash(new) == file_hash
        for old in lineage(ledger, new)
        if old.date != day
        for entry in checks.checks_on(ledger, result.serial, old.date)
        if run_hash(entry) == run_hash(old)
    }
    return list(found.values())


def _last_record(ledger: Ledger, result: Result, values: Sequence[CheckValue]) -> Entry | None:
    """Only the last record of these readings counts, since it takes the place of the others."""
    return next(reversed(_records_of(ledger, result, values)), None)


def _records_of(ledger: Ledger, result: Result, values: Sequence[CheckValue]) -> list[Entry]:
    day, readings = result.details.date, {value.readings for value in values}
    return [
        entry
        for entry in (checks.checks_on(ledger, result.serial, day) if day else [])
        if {value.readings for value in values_of(ledger, entry)} == readings
        and same_maker(entry.manufacturer, result.details.manufacturer)
    ]


def _end(track: Track) -> dt.date:
    """Return the day of the chart's last value, passing over one mistyped far into the future."""
    days, latest = [value.date for value in track.values], dt.date.today() + _FAR_AHEAD
    return max((day for day in days if day <= latest), default=days[-1])
