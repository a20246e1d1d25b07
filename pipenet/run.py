"""The public face of a run that is under way."""

from __future__ import annotations

from typing import Any

from pipenet.display.progress import progress_bar
from pipenet.parameters.kinds import Measure
from pipenet.result import Result
from pipenet.solver.runner import Runner


class Run:
    """Made by `Network.start`. Stopping to look does not change the result."""

    def __init__(self, runner: Runner) -> None:
        self._runner = runner

    @property
    def time(self) -> float:
        """Seconds since the start."""
        return self._runner.time

    @property
    def done(self) -> bool:
        return self._runner.done

    def step(self, time: Measure) -> Result[float]:
        """Go on for a length of time, or to the end if that is sooner, and return the state there."""
        return Result(self._runner.step(self._runner.model.reader().read(time, "time")))

    def set(self, path: str, value: Any) -> None:
        """Change a parameter from now on, as a control would."""
        self._runner.set(path, value)

    def result(self, *, progress: bool = False) -> Result:
        """Finish the run, and return all of it. `progress` shows a bar on a terminal if that takes long."""
        with progress_bar(self._runner.model.duration, "s", enabled=progress) as show:
            return Result(self._runner.finish(show))
