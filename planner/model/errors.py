"""The errors that users are meant to read."""


class PlannerError(Exception):
    """The job could not be done, for a reason outside the input: exit 1, with no traceback."""


class InputError(PlannerError, ValueError):
    """Bad input: exit 2. The message names the file, the row or key, and the cure."""


class MissingExtraError(PlannerError):
    """An optional dependency is needed."""

    def __init__(self, feature: str, extra: str) -> None:
        super().__init__(
            f"{feature} needs the '{extra}' extra. "
            f'In the slot-planner folder, run: pip install ".[{extra}]"'
        )
