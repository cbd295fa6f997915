"""The count of an ensemble's members, for the line of progress."""

import time

from .._system.progress import tick


class Progress:
    """Counts members towards `total`."""

    def __init__(self, total: int) -> None:
        self.total = total
        self._done = self._measured = 0
        self._counting_from = time.monotonic()

    def add(self, *, stored: bool = False) -> None:
        """Count one member. Stored ones do not enter the estimate of the time left."""
        self._done += 1
        if stored:
            self._counting_from = time.monotonic()
        else:
            self._measured += 1
        self.show()

    def show(self) -> None:
        """Give the line the count, and the time left."""
        detail = f"{self._done}/{self.total}"
        if self._measured and self._done < self.total:
            left = (time.monotonic() - self._counting_from) / self._measured * (self.total - self._done)
            detail += f", about {left:.0f} s left"
        tick(detail)
