"""Fills a template. Everything is escaped, so a user's text can never become markup."""

from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined

from planner.model.clock import hhmm
from planner.report import wording


def render(template: str, **content: object) -> str:
    return _environment().get_template(template).render(**content)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("planner.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        figure=wording.figure,
        in_column=wording.in_column,
        signed=wording.signed,
        percent=wording.percent,
        count=wording.count,
        hours=wording.hours,
        hhmm=hhmm,
    )
    return environment
