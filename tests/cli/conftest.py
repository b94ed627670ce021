import shlex

import pytest

from decisionbook.cli import main


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Run a command line in an empty folder, check its status, and return what it printed."""
    monkeypatch.chdir(tmp_path)

    def run(line, status=0):
        with pytest.raises(SystemExit) as stop:
            main(shlex.split(line))
        printed = capsys.readouterr()
        assert stop.value.code == status, printed.err
        if status == 2:
            assert (printed.out, printed.err.count("\n")) == ("", 1)
        return printed.err if status and printed.err else printed.out

    return run
