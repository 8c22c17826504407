import io
import subprocess
import sys

import pytest

import planner
from planner.io.terminal.display import progress_display, say, say_table
from planner.jobs.cli import app, run


def test_help_lists_every_command_and_imports_nothing_heavy():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "planner", "--help"],
        capture_output=True,
        text=True,
        check=True,
    )
    listed = [line.split()[0] for line in done.stdout.split("Commands:\n")[1].splitlines()]
    assert " ".join(listed) == (
        "demo init check forecast plan evaluate edit compare backtest export "
        "serve route fit promise update"
    )
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"numpy", "pandas", "numba", "pydantic", "scipy"}


def test_every_public_name_can_be_imported_and_is_typed(root):
    stub = (root / "planner" / "__init__.pyi").read_text()
    for name in planner.__all__:
        assert f"import {name} as {name}" in stub
        assert getattr(planner, name).__name__ == name
        assert getattr(planner, name).__doc__
    assert not hasattr(planner, "plan_shedule")


def test_the_manual_names_every_flag(root):
    from typer.main import get_command

    manual = (root / "docs/reference/commands.md").read_text()
    common = manual.split("## Common flags")[1].split("\n## ")[0]
    for name, command in get_command(app).commands.items():
        section = manual.split(f"\n## {name}\n")[1].split("\n## ")[0]
        for flag in (flag for option in command.params for flag in option.opts):
            assert not flag.startswith("--") or flag in section + common, (name, flag)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ([], "missing.yaml"),
        (["--jobs", "0"], "--jobs"),
        (["--seed", "-1"], "--seed"),
        (["--time-limit", "nan"], "--time-limit"),
        (["--time-limit", "-5"], "--time-limit"),
        (["--set", "fleet.vehicles"], "a key and a value"),
        (["--max-changes", "2"], "--from"),
        (["--from", "old.csv", "--exact"], "--exact"),
        (["--resume"], "--out"),
    ],
)
def test_bad_flags_exit_2_with_the_cure(tmp_path, monkeypatch, capsys, flags, message):
    monkeypatch.chdir(tmp_path)
    assert run(["plan", "missing.yaml", *flags]) == 2
    shown = capsys.readouterr()
    assert message in shown.err
    assert not shown.out
    assert not list(tmp_path.glob("runs/*"))


def test_under_cron_progress_is_a_few_plain_lines(capsys):
    with progress_display(quiet=False) as progress:
        for step in range(1000):
            progress(f"Step {step}", step / 1000)
    lines = capsys.readouterr().err.splitlines()
    assert 1 <= len(lines) <= 10
    assert all(line.isprintable() for line in lines)


def test_on_a_terminal_progress_is_a_bar_and_text_is_not_markup(monkeypatch):
    screen = io.StringIO()
    screen.isatty = lambda: True
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setenv("TERM", "xterm")
    with progress_display(quiet=False) as progress:
        progress("Zone [/bold]", 0.5)
        say("Skipped [/red]", error=True)
    assert all(text in screen.getvalue() for text in ("Zone [/bold]", "Skipped [/red]", "50%"))


def test_names_print_safely_in_any_locale(monkeypatch):
    screen = io.TextIOWrapper(io.BytesIO(), encoding="ascii")
    monkeypatch.setattr(sys, "stdout", screen)
    say_table(["Zone"], [["Köln"], ["\x1b[2J"]])
    assert screen.buffer.getvalue().splitlines() == [b"Zone", b"K\\xf6ln", b"?[2J"]
