"""Running the `ctasep` command, in this process or in one of its own."""

import json
import os
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

from ctasep_gui import main

ROOT = Path(__file__).parent.parent


class Ran(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


def run_in_process(arguments, capsys):
    with pytest.raises(SystemExit) as stop:
        main([str(each) for each in arguments])
    return Ran(stop.value.code or 0, *capsys.readouterr())


def environment(**changes):
    """This process's environment. None removes a variable."""
    return {name: value for name, value in (os.environ | changes).items() if value is not None}


def run_alone(*arguments, cwd=None, python_options=(), **variables):
    line = [sys.executable, *python_options, ROOT / "main.py", *arguments]
    done = subprocess.run(line, cwd=cwd, env=environment(**variables), capture_output=True)
    streams = (each.decode(errors="replace") for each in (done.stdout, done.stderr))
    return Ran(done.returncode, *streams)
