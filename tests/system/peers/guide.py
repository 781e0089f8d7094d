"""A page of the manual, run as typed."""

import re
import subprocess

from .process import ROOT
from .wait import PATIENCE


class Guide:
    """A page of docs/guides. `places` maps its addresses and folders to those of the test."""

    def __init__(self, page, places=None):
        self.text = (ROOT / "docs" / "guides" / page).read_text()
        for printed, real in (places or {}).items():
            self.text = self.text.replace(printed, str(real))
        self._variables = ""

    def blocks(self, language="sh"):
        return re.findall(rf"^```{language}\n(.*?)^```", self.text, re.S | re.M)

    def script(self, index):
        """A shell block, behind the variables that the blocks before it have set."""
        return f"export no_proxy='*'\n{self._variables}{self.blocks()[index]}"

    def run(self, index, before="", succeeds=True):
        """The output of a shell block. `before` sets what the reader's shell would have."""
        names = " ".join(re.findall(r"^(\w+)=", "".join(self.blocks()), re.M))
        keep = f"trap 'declare -p {names} >&2 || true' EXIT" if names else ""
        done = subprocess.run(["bash", "-ec", f"{keep}\n{before}\n{self.script(index)}"],
                              text=True, capture_output=True, timeout=PATIENCE)
        assert (done.returncode == 0) == succeeds, done.stderr
        self._variables = "".join(re.findall(r"^declare .*\n", done.stderr, re.M))
        return done.stdout
