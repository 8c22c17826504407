"""Users are meant to read these errors."""


class PlannerError(Exception):
    """The job failed for a reason outside the input. The command exits 1, with no traceback."""


class InputError(PlannerError, ValueError):
    """Bad input exits 2. The message names the file, the row or key, and the cure."""


class MissingExtraError(PlannerError):
    def __init__(self, feature: str, extra: str) -> None:
        super().__init__(
            f"{feature} needs the '{extra}' extra. "
            f'In the slot-planner folder, run: pip install ".[{extra}]"'
        )


class FieldError(InputError):
    """An order or a slot has a bad value."""

    def __init__(self, field: str, fault: str) -> None:
        super().__init__(field, fault)
        self.field = field

    def __str__(self) -> str:
        return ": ".join(self.args)


class AlreadyBooked(FieldError):
    """The order's id has another booking."""


class NotBooked(FieldError):
    """The order's id has no booking."""


class SlotTaken(PlannerError):
    """The order no longer fits in that slot. Ask for new offers."""


class Overbooked(PlannerError):
    """A date's accepted orders no longer fit the fleet, as after a change to the config."""
