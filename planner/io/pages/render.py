"""Templates escape everything, so a user's text can never become markup."""

from functools import cache

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined

from planner.io.pages import wording
from planner.model.clock import hhmm


def render(module: str, template: str, **content: object) -> str:
    """Fill a template of the module's own folder, which may include the shared ones."""
    return _environment(module.rpartition(".")[0]).get_template(template).render(**content)


@cache
def _environment(package: str) -> Environment:
    environment = Environment(
        loader=ChoiceLoader([PackageLoader(package), PackageLoader("planner.io.pages")]),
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
