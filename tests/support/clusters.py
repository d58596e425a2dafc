"""A real Dask cluster on loopback."""

import contextlib
import json
import subprocess
import sys

from studying import wait_for

PRIVATE = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Loopback(contextlib.ExitStack):
    """Its processes are killed when the `with` block ends."""

    def __init__(self, folder):
        super().__init__()
        self.folder = folder
        self.scheduler = self._dask("scheduler", "--port", 0, "--scheduler-file", "scheduler.json")

    @property
    def address(self):
        def written():
            with contextlib.suppress(OSError, ValueError):
                return json.loads((self.folder / "scheduler.json").read_text())["address"]

        return wait_for(written)

    def worker(self):
        options = "--nthreads", 1, "--no-nanny", "--local-directory", self.folder
        return self._dask("worker", self.address, *options)

    def _dask(self, *arguments):
        command = [sys.executable, "-m", "dask", *map(str, arguments), *PRIVATE]
        process = subprocess.Popen(command, cwd=self.folder, stderr=subprocess.DEVNULL)
        self.enter_context(process)
        self.callback(process.kill)
        return process
