"""What every benchmark shares: its flags, its hardware line and its table."""

import argparse
import platform
from collections.abc import Iterable, Sequence
from pathlib import Path

import joblib


def parser(description: str | None) -> argparse.ArgumentParser:
    flags = argparse.ArgumentParser(description=description)
    flags.add_argument("--quick", action="store_true", help="a small run that shows it works")
    flags.add_argument("--seed", type=int, default=1)
    flags.add_argument("--data", type=Path, default=Path("../shared/data"), help="the real data")
    flags.add_argument("--cases", type=Path, default=Path("../shared/cases"), help="the cases")
    return flags


def hardware() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.split(":")[1].strip() for line in lines if line.startswith("model name")]
    processor = names[0] if names else platform.processor()
    return f"{processor}, {joblib.cpu_count()} cores, Python {platform.python_version()}"


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]], seed: int) -> None:
    """Print Markdown row by row, so that a long run shows what it has so far."""
    print(f"\n{hardware()}, seed {seed}\n")
    print("| " + " | ".join(header) + " |")
    print("|" + "---|" * len(header))
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
