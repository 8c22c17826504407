"""Each HTTP route passes its request on to `Bookings`."""

import datetime as dt
import json
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Annotated, Any, Literal

from anyio.to_thread import current_default_thread_limiter
from fastapi import FastAPI, Query, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import HTMLResponse
from pydantic import BaseModel, ConfigDict, Field
from starlette.exceptions import HTTPException

from planner import __version__
from planner.io.pages.render import render
from planner.io.tables import csv_text
from planner.jobs.checkout.bookings import Bookings
from planner.jobs.checkout.fields import Date, Moment, OrderFields, SlotFields, first_fault
from planner.jobs.checkout.server.guards import MAX_BODY, Guards, refusal
from planner.model.errors import (
    AlreadyBooked,
    FieldError,
    InputError,
    NotBooked,
    Overbooked,
    PlannerError,
    SlotTaken,
)

_STATUS = {
    SlotTaken: 409,
    AlreadyBooked: 409,
    Overbooked: 409,
    NotBooked: 404,
    InputError: 422,
    PlannerError: 503,
}
_TODAY = Field(None, description="The date or time of ordering, in ISO 8601. Default: now.")
_THREADS = 1024
"""This many requests can be under way, so that those which wait for one date hold up no other."""


class OfferRequest(BaseModel):
    model_config = ConfigDict(extra="forbid")

    order: OrderFields = Field(description="The order to be delivered.")
    today: Moment | None = _TODAY


class BookingRequest(OfferRequest):
    slot: SlotFields = Field(description="One of the offers, as it came.")


class Booked(BaseModel):
    order_id: str = Field(description="The order's id.")
    slot: SlotFields = Field(description="The slot that it now has.")


class Listed(BaseModel):
    order_id: str = Field(description="The order's id.")
    zone: str = Field(description="The zone that it was booked in.")
    start: str = Field(description="The window's start, as HH:MM.")
    end: str = Field(description="The window's end, as HH:MM.")
    routed: bool = Field(description="False if the order no longer fits the fleet.")


class Refusal(BaseModel):
    detail: str = Field(description="What is wrong, and the cure.")
    field: str | None = Field(description="The field at fault, such as order.size.")


def _answers(**reasons: str) -> dict[int | str, dict[str, Any]]:
    reasons |= {"_422": "A field is missing or wrong."}
    return {int(code[1:]): {"model": Refusal, "description": why} for code, why in reasons.items()}


@asynccontextmanager
async def _with_threads(app: FastAPI) -> AsyncIterator[None]:
    current_default_thread_limiter().total_tokens = _THREADS
    yield


def create_app(bookings: Bookings, token: str | None) -> FastAPI:
    about = (
        f"Bodies are JSON, of at most {MAX_BODY:,} bytes (or 413). If the server has a token, "
        "send it as Authorization: Bearer TOKEN (or 401). 503 means that the store or the road "
        "server failed, and that nothing was changed."
    )
    app = FastAPI(
        title="slot-planner bookings",
        version=__version__,
        description=about,
        docs_url=None,  # FastAPI's own pages load their scripts from the internet.
        redoc_url=None,
        lifespan=_with_threads,
    )
    app.add_middleware(Guards, token=token)
    explain_errors(app)

    @app.post("/offers", response_model=list[SlotFields], responses=_answers())
    def offers(request: OfferRequest) -> Any:
        """The windows that this order can have, the soonest first. Nothing is reserved."""
        return bookings.offer(request.order.model_dump(), request.today)

    taken = "The slot is gone, or this order_id has another booking."

    @app.post("/bookings", status_code=201, responses=_answers(_409=taken))
    def book(request: BookingRequest) -> Booked:
        """Check again, and commit to disk. Sending the same booking again is safe."""
        order, slot = request.order.model_dump(), request.slot.model_dump()
        bookings.book(order, slot, request.today or dt.datetime.now(dt.UTC))
        return Booked(order_id=order["order_id"], slot=request.slot)

    @app.get("/bookings", response_model=list[Listed], responses=_answers())
    def orders(date: Date) -> Any:
        """The bookings of ?date=YYYY-MM-DD, in the order in which they came."""
        return bookings.orders(date)

    @app.delete(
        "/bookings/{order_id:path}", status_code=204, responses=_answers(_404="No such booking.")
    )
    def cancel(order_id: str) -> None:
        """Free the order's room."""
        bookings.cancel(order_id)

    @app.get("/routes/{date}", responses=_answers(_409="The fleet has shrunk below the bookings."))
    def routes(
        date: Date,
        form: Annotated[Literal["json", "csv"], Query(alias="format")] = "json",
        partial: bool = False,
    ) -> Response:
        """Routes for all the date's orders: a list of the rows of routes.csv, or with
        ?format=csv that file itself. With ?partial=true, the orders that no longer fit the
        fleet are left out."""
        table = bookings.routes(date, partial=partial)
        if form == "csv":
            return Response(csv_text(table), media_type="text/csv")
        rows = table.astype(object).where(table.notna() & (table != ""), None).to_dict("records")
        return Response(json.dumps(rows), media_type="application/json")

    @app.get("/docs", include_in_schema=False)
    def docs() -> HTMLResponse:
        return HTMLResponse(render(__name__, "api.html", api=app.openapi()))

    return app


def explain_errors(app: FastAPI) -> None:
    async def explain(request: Request, error: Exception) -> Response:
        if isinstance(error, HTTPException) and error.status_code == 400:
            # FastAPI gives this for a body that it cannot decode.
            error = FieldError("body", "this cannot be read. Send JSON, encoded as UTF-8.")
        if isinstance(error, HTTPException):
            return refusal(error.status_code, error.detail, headers=error.headers)
        if isinstance(error, RequestValidationError):
            fault = dict(error.errors()[0])
            whole = fault["type"] == "json_invalid" or len(fault["loc"]) == 1
            error = first_fault(fault | {"loc": fault["loc"][:1] if whole else fault["loc"][1:]})
        status = next(code for kind, code in _STATUS.items() if isinstance(error, kind))
        field = "slot" if isinstance(error, SlotTaken) else getattr(error, "field", None)
        return refusal(status, str(error), field)

    for kind in (PlannerError, RequestValidationError, HTTPException):
        app.add_exception_handler(kind, explain)
