"""A copy of the project to sabotage, so that the other checks can be seen to turn red."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
PACKAGE = "src/decisionbook"


class Copy:
    def __init__(self, root, source=ROOT):
        self.root = root
        left_out = shutil.ignore_patterns(".*", "_build", "node_modules", "my-book")
        shutil.copytree(source, root, ignore=left_out)

    def write(self, file, text):
        (self.root / file).parent.mkdir(exist_ok=True)
        (self.root / file).write_text(text, encoding="utf-8")

    def edit(self, file, old, new):
        path = self.root / file
        assert old in path.read_text(encoding="utf-8")
        path.write_text(path.read_text(encoding="utf-8").replace(old, new, 1), encoding="utf-8")

    def fails(self, *arguments):
        return self.runs(1, *arguments)

    def runs(self, status, *arguments):
        """The output of a Python that must exit with this status. It shares the warm cache."""
        result = subprocess.run(
            [sys.executable, *arguments],
            cwd=self.root,
            env={**os.environ, "PYTHONPATH": str(self.root / "src")},
            capture_output=True,
            text=True,
        )
        assert result.returncode == status, result.stdout + result.stderr
        return result.stdout + result.stderr

    def command(self, line, status=0):
        return self.runs(status, "-m", "decisionbook", *line.split())

    def moved(self, options="", status=1):
        """Why each output of the toy's chapter moved."""
        output = self.command(f"check --only toy --json {options}", status)
        found, _ = json.JSONDecoder().raw_decode(output)
        return {each["figure"]: " ".join(each["reasons"]) for each in found if each["moved"]}
