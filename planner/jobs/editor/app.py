"""Each HTTP route passes its request on to the editor. Only `/api/price` is public."""

from pathlib import Path
from typing import Any

from fastapi import FastAPI, HTTPException
from fastapi.responses import FileResponse, HTMLResponse, Response
from pydantic import BaseModel, ConfigDict, Field

from planner.jobs.checkout.server.app import explain_errors
from planner.jobs.checkout.server.guards import Guards
from planner.jobs.editor.draft import Draft, DraftFile
from planner.jobs.editor.editor import Editor
from planner.jobs.editor.page import editor_page, plan_facts
from planner.jobs.editor.tasks import Tasks
from planner.jobs.editor.timetable import WindowFields, schedule_of, window_of
from planner.model.schedule import Schedule
from planner.model.stopping import Stopped

MAX_BODY = 2_000_000
_SCRIPTS = Path(__file__).with_name("static")
_FRESH = {"Cache-Control": "no-store", "X-Content-Type-Options": "nosniff"}
_POLICY = "default-src 'self'; style-src 'unsafe-inline'; img-src * data:; frame-ancestors 'none'"
"""Only the page's own scripts run. Images may come from the config's tile server."""


class Timetable(BaseModel):
    model_config = ConfigDict(extra="forbid")

    windows: list[WindowFields]


class OptionsRequest(Timetable):
    zone: str
    moving: WindowFields | None = None


class SearchRequest(Timetable):
    locked: set[str]
    max_changes: int = Field(ge=1)


def create_app(editor: Editor) -> FastAPI:
    app = FastAPI(openapi_url=None)
    app.add_middleware(Guards, token=None, max_body=MAX_BODY, one_page=True)
    explain_errors(app)
    drafts, tasks = DraftFile(editor), Tasks(editor)
    scripts = {file.name: file for file in _SCRIPTS.glob("*.js")}

    def schedule(request: Timetable) -> Schedule:
        return schedule_of(request.windows, editor.problem, editor.base)

    @app.get("/")
    def page() -> HTMLResponse:
        return HTMLResponse(
            editor_page(editor), headers=_FRESH | {"Content-Security-Policy": _POLICY}
        )

    @app.get("/static/{name}")
    def script(name: str) -> Response:
        if name not in scripts:
            raise HTTPException(404, "There is no such script.")
        return FileResponse(scripts[name], media_type="text/javascript", headers=_FRESH)

    @app.get("/saved/{folder}/{name}")
    def saved(folder: str, name: str) -> Response:
        if not ((file := tasks.saved.get(f"saved/{folder}/{name}")) and file.is_file()):
            raise HTTPException(404, "This editor has saved no such file.")
        return FileResponse(file, filename=None if name == "report.html" else name, headers=_FRESH)

    @app.get("/api/plan")
    def plan() -> Any:
        return plan_facts(editor) | {"key": drafts.key, "draft": drafts.draft}

    @app.post("/api/draft")
    def keep(draft: Draft) -> None:
        drafts.keep(draft)

    @app.post("/api/estimate")
    def estimate(request: Timetable) -> Any:
        return editor.estimate(schedule(request))

    @app.post("/api/options")
    def options(request: OptionsRequest) -> Any:
        moving = window_of(request.moving) if request.moving else None
        return editor.options(schedule(request), request.zone, moving)

    @app.post("/api/price")
    def price(request: Timetable) -> Any:
        try:
            return editor.price(schedule(request))
        except Stopped:
            raise HTTPException(409, "A newer request took this one's place.") from None

    @app.post("/api/improve")
    def improve(request: SearchRequest) -> Any:
        return tasks.improve(schedule(request), request.locked, request.max_changes)

    @app.post("/api/save")
    def save(request: Timetable) -> Any:
        return tasks.save(schedule(request))

    @app.get("/api/task")
    def task() -> Any:
        return tasks.status

    @app.post("/api/stop")
    def stop() -> None:
        tasks.stop()

    return app
