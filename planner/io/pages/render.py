"""Templates escape everything, so a user's text can never become markup."""

from functools import cache
from operator import attrgetter

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined

from planner.io.pages import wording
from planner.model.clock import hhmm
from planner.model.dates import spoken


def render(module: str, template: str, *others: str, **content: object) -> str:
    """Fill a template of the module's own folder, which may include the shared ones.

    It may also include the templates of the packages in `others`.
    """
    return _environment(module.rpartition(".")[0], *others).get_template(template).render(**content)


@cache
def _environment(*packages: str) -> Environment:
    environment = Environment(
        loader=ChoiceLoader(list(map(PackageLoader, (*packages, "planner.io.pages")))),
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
        day_label=wording.day_label,
        hhmm=hhmm,
        spoken=spoken,
        fields=lambda rows, *names: list(map(attrgetter(*names), rows)),
    )
    return environment
