import os
import stat
import subprocess
import sys
from pathlib import Path

import pytest

from decisionbook.errors import InputError
from decisionbook.runtime.files import check_writable, replacing, write_all

pytestmark = pytest.mark.skipif(os.name != "posix", reason="permissions and /dev/stdout")
TO_STDOUT = """
from pathlib import Path
from decisionbook.runtime.files import replacing
with replacing(Path("/dev/stdout")) as draft:
    draft.write_text("new\\n")
print("after")
"""


@pytest.mark.parametrize(("mode", "kept"), [("a", "earlier\n"), ("w", "")])
def test_standard_output_is_written_where_the_shell_left_it(tmp_path, mode, kept):
    path = tmp_path / "all.csv"
    path.write_text("earlier\n")
    with path.open(mode) as stream:
        subprocess.run([sys.executable, "-c", TO_STDOUT], stdout=stream, check=True)
    assert path.read_text() == kept + "new\nafter\n"


@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_a_file_keeps_its_permissions_and_its_draft_is_private(tmp_path, mode):
    path = tmp_path / "trials.csv"
    path.touch()
    path.chmod(mode)
    with replacing(path) as draft:
        draft.write_text("new")
        assert stat.S_IMODE(draft.stat().st_mode) == 0o600
    assert (path.read_text(), stat.S_IMODE(path.stat().st_mode)) == ("new", mode)


def test_an_interrupted_write_sends_nothing_to_a_stream(capfd):
    with pytest.raises(KeyboardInterrupt), replacing(Path("/dev/stdout")) as draft:
        draft.write_text("half")
        raise KeyboardInterrupt
    assert not capfd.readouterr().out


def test_a_link_into_a_missing_folder_is_refused_before_the_work(tmp_path):
    (tmp_path / "link.csv").symlink_to(tmp_path / "gone" / "trials.csv")
    with pytest.raises(InputError, match="there is no folder"):
        check_writable(tmp_path / "link.csv")


def test_the_draft_of_a_killed_run_is_removed_and_that_of_a_living_one_is_not(tmp_path):
    killed = TO_STDOUT.replace("/dev/stdout", "a.csv").replace(
        'print("after")', "    import os; os.kill(os.getpid(), 9)"
    )
    subprocess.run([sys.executable, "-c", killed], cwd=tmp_path)
    assert [path.suffix for path in tmp_path.iterdir()] == [".draft"]
    with replacing(tmp_path / "b.csv") as living:
        living.write_text("b")
        write_all({tmp_path / "c.csv": b"c"})
    assert sorted(path.name for path in tmp_path.iterdir()) == ["b.csv", "c.csv"]


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_failed_write_names_its_file_and_changes_no_other(tmp_path):
    (report := tmp_path / "fit.html").write_text("old")
    with pytest.raises(OSError, match="cannot write /dev/full: No space"):
        write_all({Path("/dev/full"): b"table", report: b"new", tmp_path / "more.csv": b"new"})
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
