import json
import os
import shutil

import pytest

from decisionbook import InputError, build
from decisionbook.site.publishing import files_in, mark_as_built, publish, staging

KEYS = ["id", "chapter", "statement", "published", "measured", "criterion", "verdict"]
OWN = ["CNAME", ".git/HEAD", "book/poster.pdf", "mine.html"]


def write(folder, names, text):
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def rebuild(out, names, text="new", force=False):
    with staging(out, force) as stage:
        write(stage / "pages", names, text)
        publish(stage / "pages", [dict.fromkeys(KEYS, text)], stage, out, force)


def files(site):
    ours = (".decisionbook", "claims.json")
    found = (path for path in site.rglob("*") if path.is_file() and path.name not in ours)
    return {path.relative_to(site).as_posix(): path.read_text() for path in found}


def as_version_0_1_0_left_it(out):
    mark = out / "html/.decisionbook"
    mark.write_text(json.dumps(list(json.loads(mark.read_text()))))
    (out / "claims.json").unlink()  # and with it its receipt
    shutil.copyfile(out / "html/claims.json", out / "claims.json")


@pytest.mark.parametrize("is_old", [False, True])
def test_a_rebuild_replaces_its_own_files_and_keeps_the_users(tmp_path, is_old):
    site = tmp_path / "html"
    rebuild(tmp_path, ["index.html", "book/gone.html", "_images/gone.png"], "old")
    if is_old:
        as_version_0_1_0_left_it(tmp_path)
    write(site, OWN, "mine")
    (site / ".git/refs/tags").mkdir(parents=True)
    for _ in range(2):
        rebuild(tmp_path, ["index.html"])
        assert files(site) == {"index.html": "new", **dict.fromkeys(OWN, "mine")}
    assert (site / ".git/refs/tags").is_dir()
    assert json.loads((tmp_path / "claims.json").read_text())[0]["id"] == "new"


def test_what_jupyter_book_adds_to_a_site_is_the_builds_own(tmp_path):
    site = tmp_path / "html"
    rebuild(tmp_path, ["index.html"], "old")
    write(site, OWN, "mine")
    before = files_in(site)
    write(site, ["search.html", "book/gone.html"], "by Jupyter Book")
    mark_as_built(site, before)
    rebuild(tmp_path, ["search.html"])
    assert files(site) == {"search.html": "new", **dict.fromkeys(OWN, "mine")}


def test_a_new_page_does_not_take_the_place_of_the_users(tmp_path):
    rebuild(tmp_path, ["index.html"], "old")
    write(tmp_path / "html", ["mine.html"], "mine")
    with pytest.raises(InputError, match="move yours"):
        rebuild(tmp_path, ["index.html", "mine.html"])
    assert files(tmp_path / "html") == {"index.html": "old", "mine.html": "mine"}


@pytest.mark.parametrize("text", ['{"insurance": 1}', '[{"id": 1}]', "[1]", "not JSON"])
def test_a_users_own_claims_json_is_refused_before_the_work(tmp_path, text):
    (tmp_path / "claims.json").write_text(text)
    with pytest.raises(InputError, match=r"claims\.json exists, and is not a list of claims"):
        build(tmp_path)
    assert (tmp_path / "claims.json").read_text() == text


@pytest.mark.parametrize("is_old", [False, True])
@pytest.mark.parametrize("name", ["claims.json", "html/index.html"])
def test_an_edited_file_is_replaced_only_by_force(tmp_path, name, is_old):
    rebuild(tmp_path, ["index.html"], "old")
    if is_old:
        as_version_0_1_0_left_it(tmp_path)
    path = tmp_path / name
    path.write_text(path.read_text().replace("old", "edited"))
    os.utime(path, 2 * (path.stat().st_mtime + 60,))
    with pytest.raises(InputError, match="--force"):
        build(tmp_path)
    assert "edited" in path.read_text()
    rebuild(tmp_path, ["index.html"], force=True)
    assert "new" in path.read_text()


def test_a_build_follows_the_removal_of_the_last_site(tmp_path):
    rebuild(tmp_path, ["index.html"], "old")
    shutil.rmtree(tmp_path / "html")
    rebuild(tmp_path, ["index.html"])
    assert files(tmp_path / "html") == {"index.html": "new"}


def test_force_replaces_only_what_is_in_the_way(tmp_path):
    write(tmp_path / "html", ["index.html", "mine.html"], "mine")
    rebuild(tmp_path, ["index.html"], force=True)
    assert files(tmp_path / "html") == {"index.html": "new", "mine.html": "mine"}
