"""HiGHS reports an error only by what a call returns, and then goes on with a model that lacks the change."""

from typing import Any


class Highs:
    """A silent `highspy.Highs`, whose calls raise a `fault` when they fail."""

    def __init__(self, fault: type[Exception] = RuntimeError, /, **options: Any) -> None:
        import highspy  # here, so that reading and checking do not wait for it

        self.unchecked, self._error = highspy.Highs(), highspy.HighsStatus.kError
        self._fault = fault
        self.unchecked.silent()
        for name, value in options.items():
            self.setOptionValue(name, value)

    def __getattr__(self, name: str) -> Any:
        method = getattr(self.unchecked, name)

        def checked(*arguments: Any) -> Any:
            answer = method(*arguments)
            if isinstance(answer, type(self._error)) and answer == self._error:
                raise self._fault(f"HiGHS refuses the numbers in {name}")
            return answer

        return checked

    def solves(self) -> bool:
        """Run it, in this thread. False unless it ends with an optimum."""
        return self.unchecked.run() != self._error and self.is_optimal

    @property
    def is_optimal(self) -> bool:
        status = self.unchecked.getModelStatus()
        return bool(status == type(status).kOptimal)
