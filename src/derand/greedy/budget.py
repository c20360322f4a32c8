"""The allowance within which greedy may run: O(n + m) work and O(log² n) steps.

It is counted, not timed, so it runs out at the same point on every machine.
"""

from derand.parallel.meter import DEFAULT_GRAIN, current_meter

#: Greedy reads an ordinary graph's entries once or twice, and its vertices about ten times.
WORK_PER_ENTRY = 8

#: Times log²(n + m). Ordinary graphs of 8 million edges use about a tenth of this.
STEPS_PER_LOG_SQUARED = 8


class Budget:
    """Starts now, for an input with `size` vertices and entries. `scale` is the user's `budget`."""

    def __init__(self, size: int, scale: float) -> None:
        self._meter = current_meter()
        size += DEFAULT_GRAIN  # sorting's counters cost the same however small the input is
        self._last_work = self._meter.work + scale * WORK_PER_ENTRY * size
        steps = STEPS_PER_LOG_SQUARED * size.bit_length() ** 2
        self._last_step = self._meter.steps + scale * steps

    @property
    def spent(self) -> bool:
        return self._meter.work >= self._last_work or self._meter.steps >= self._last_step
