"""Unsaved edits are kept in a file, so that they outlast the browser and the server."""

import hashlib
import threading
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, Field, ValidationError

from planner.io.runs.disk import writing
from planner.io.runs.swap import write_together
from planner.io.schedules.schedule_file import schedule_csv
from planner.jobs.editor.editor import Editor
from planner.jobs.editor.timetable import WindowFields
from planner.model.errors import InputError


class Step(BaseModel):
    label: str
    zones: dict[str, list[WindowFields]]
    """Each zone that the step changes maps to all its windows after it."""


class Draft(BaseModel):
    format: Literal[1] = 1
    stamp: float = Field(default=0, allow_inf_nan=False)
    """Of two drafts, the one with the greater stamp is the later."""
    steps: list[Step] = []
    done: int = Field(default=0, ge=0)
    """The steps after this many have been undone."""
    locked: list[str] = []


class DraftFile:
    """A draft belongs to one schedule in one place, and is named after both."""

    def __init__(self, editor: Editor) -> None:
        content = f"{editor.source.resolve()}\n{schedule_csv(editor.base)}"
        self.key = hashlib.sha256(content.encode()).hexdigest()[:12]
        self.path: Path = editor.out / f"edits-{self.key}.json"
        self.draft, self._lock = Draft(), threading.Lock()
        if self.path.is_file():
            try:
                self.draft = Draft.model_validate_json(self.path.read_bytes())
            except ValidationError:
                raise InputError(
                    f"{self.path} is damaged, or from a later release. "
                    "Move it away to start without its edits, or upgrade slot-planner."
                ) from None

    def keep(self, draft: Draft) -> None:
        with self._lock, writing(self.path):
            if draft.stamp >= self.draft.stamp:
                self.path.parent.mkdir(parents=True, exist_ok=True)
                write_together(self.path.parent, {self.path.name: draft.model_dump_json().encode()})
                self.draft = draft
