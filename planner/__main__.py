"""`python -m planner` runs the `planner` command."""

from planner.jobs.cli import main

main()
