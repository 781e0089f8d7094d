import os
import re
import subprocess
import tempfile
from pathlib import Path
from signal import SIGCONT, SIGKILL, SIGTERM

from .wait import PATIENCE, wait_for

ROOT = Path(__file__).resolve().parents[3]
BUSBAR = str(Path(os.environ.get("BUSBAR", ROOT / "build" / "busbar")).resolve())
SANITIZER_REPORT = re.compile(r"(ERROR|WARNING): \w+Sanitizer|runtime error:")


def run_busbar(*arguments, status=0, **options):
    """Runs a subcommand to its end and checks its exit status, unless that is given as None."""
    done = subprocess.run([BUSBAR, *map(str, arguments)], capture_output=True, text=True,
                          timeout=2 * PATIENCE, **options)
    assert not SANITIZER_REPORT.search(done.stderr), done.stderr
    assert status in (None, done.returncode), f"exit {done.returncode}: {done.stderr}"
    return done


class Process:
    """A child process whose stdout and stderr gather in `log`. It can be started again."""

    def __init__(self, command, env=None, **options):
        self.command = [str(word) for word in command]
        self.options = {"env": {**os.environ, **(env or {})}, **options}
        self.start()

    def start(self):
        self._output = tempfile.TemporaryFile()
        self.popen = subprocess.Popen(self.command, stdin=subprocess.DEVNULL, stdout=self._output,
                                      stderr=subprocess.STDOUT, **self.options)

    @property
    def pid(self):
        return self.popen.pid

    @property
    def log(self):
        """Since the last start."""
        descriptor = self._output.fileno()
        return os.pread(descriptor, os.fstat(descriptor).st_size, 0).decode(errors="replace")

    def wait_for_log(self, pattern):
        def found():
            ended = self.popen.poll() is not None
            match = re.search(pattern, self.log)
            assert match or not ended, f"exit {self.popen.returncode}:\n{self.log}"
            return match
        return wait_for(found, lambda: f"{pattern!r} in:\n{self.log}")

    def signal(self, number):
        self.popen.send_signal(number)

    def stop(self, number=SIGTERM):
        """Returns the exit status."""
        self.signal(number)
        self.signal(SIGCONT)
        try:
            self.popen.wait(PATIENCE)
        finally:
            self.popen.kill()
        assert not SANITIZER_REPORT.search(self.log), self.log
        return self.popen.returncode

    def kill(self):
        return self.stop(SIGKILL)


class Simulator(Process):
    """`busbar simulate`, with the address that it took in `url`."""

    def __init__(self, *arguments, url="tcp://127.0.0.1:0"):
        super().__init__([BUSBAR, "simulate", url, *arguments])
        self.url = self.wait_for_log(r"([a-z+]+://\S*[^\s.,:])[\s.,]")[1]
