"""A real Dask scheduler and worker processes on the loopback address, for benchmarks and tests."""

import json
import subprocess
import sys
import time
from pathlib import Path

_LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


class LocalCluster:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.workers: list[subprocess.Popen[bytes]] = []

    def __enter__(self) -> "LocalCluster":
        card = self.folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", str(card))
        for _ in range(1200):
            if card.exists() and card.read_text().rstrip().endswith("}"):
                self.address: str = json.loads(card.read_text())["address"]
                return self
            if self.scheduler.poll() is not None:
                break
            time.sleep(0.05)
        self.__exit__()
        raise RuntimeError(f"The scheduler did not start. See {self.folder / 'dask.log'}.")

    def __exit__(self, *_: object) -> None:
        for process in (*self.workers, self.scheduler):
            process.kill()
            process.wait()

    def add_worker(self) -> None:
        """Start a worker with one thread, and with no nanny to restart it."""
        flags = ("--nthreads", "1", "--no-nanny", "--local-directory", str(self.folder))
        self.workers.append(self._start("worker", self.address, *flags))

    def wait_for_workers(self) -> None:
        from distributed import Client

        with Client(self.address, set_as_default=False) as client:
            client.wait_for_workers(sum(w.poll() is None for w in self.workers), timeout=60)

    def _start(self, role: str, *flags: str) -> subprocess.Popen[bytes]:
        with (self.folder / "dask.log").open("ab") as log:
            command = [sys.executable, "-m", "dask", role, *flags, *_LOOPBACK]
            return subprocess.Popen(command, cwd=self.folder, stdout=log, stderr=log)
