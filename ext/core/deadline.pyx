"""The time limit and the interrupt flag, in a form that a long kernel can poll."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from cpython.time cimport monotonic


@cython.final
cdef class Deadline:
    """It passes `seconds` from now, or when it is cancelled."""

    def __init__(self, double seconds):
        self.end = monotonic() + seconds

    def cancel(self):
        """Safe to call from a signal handler or another thread."""
        self.cancelled = True

    @property
    def remaining(self):
        """Seconds left; 0 once cancelled."""
        return 0.0 if self.cancelled else self.end - monotonic()

    cdef int expired(self) except -1 nogil:
        """Takes the GIL to let signal handlers run, so call it once in some milliseconds."""
        with gil:
            PyErr_CheckSignals()
            return self.remaining <= 0
