"""Plan the generated town that comes with the package."""

from collections.abc import Mapping
from pathlib import Path

import planner
from planner.io.runs.result import PathLike, Run
from planner.io.runs.run import check_effort, start_run
from planner.jobs.week.planning import OUTPUTS, Request, search, with_zones_chosen, write_plan
from planner.jobs.week.problem.case import load_case
from planner.model.control import Deadline, Progress, no_progress

_QUICK = {"search.effort": 0.07, "search.final_scenarios": 30}


def run_demo(
    *,
    write: bool = True,
    out: PathLike | None = None,
    overwrite: bool = False,
    seed: int = 0,
    jobs: int | None = None,
    time_limit: float | None = None,
    overrides: Mapping[str, object] | None = None,
    progress: Progress = no_progress,
) -> Run:
    """Plan the example town as `plan_schedule` would, but with a short search."""
    check_effort(jobs, time_limit)
    request = Request(seed, jobs, Deadline(time_limit), progress)
    with start_run("demo", out, write=write, writes=OUTPUTS, seed=seed, overwrite=overwrite) as run:
        case = load_case(town_config(), {**_QUICK, **(overrides or {})})
        run.record_inputs(*case.inputs)
        case = with_zones_chosen(case, request)
        return write_plan(run, case, request, *search(case, request))


def town_config() -> Path:
    """A wheel carries the town inside the package. A checkout has it beside the package."""
    package = Path(planner.__file__).parent
    examples = package / "examples" if (package / "examples").is_dir() else package.parent
    return examples / "configs" / "town.yaml"
