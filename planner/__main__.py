"""`python -m planner`."""

from planner.jobs.cli import main

main()
