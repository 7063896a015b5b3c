"""A replay that goes on between requests, since a large ledger outlasts a browser's patience."""

import threading

from sprtcal.errors import SprtcalError
from sprtcal.lab.model import Lab
from sprtcal.ledger.entry import Entry
from sprtcal.workflow.audit.replay import Replay, Tally, replay


class Replaying:
    """Starts at once. One that stops with no `error` and is not `complete` met a fault."""

    def __init__(self, lab: Lab) -> None:
        self.tally = Tally()
        self.differing: list[Replay] = []
        self.reached: Entry | None = None
        self.complete = False
        self.error: SprtcalError | None = None
        self._thread = threading.Thread(target=self._run, args=[lab], daemon=True)  # it only reads
        self._thread.start()

    def goes_on(self, wait_s: float = 0.0) -> bool:
        """Return whether it is still at work after so long."""
        self._thread.join(wait_s)
        return self._thread.is_alive()

    def _run(self, lab: Lab) -> None:
        try:
            for found in replay(lab):
                self.tally.add(found)
                self.reached = found.entry
                if not found.agrees:
                    self.differing.append(found)
            self.complete = True
        except SprtcalError as error:
            self.error = error
