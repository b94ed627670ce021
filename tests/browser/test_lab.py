"""`decisionbook lab`, as a student uses it: open a chapter, change a parameter, run all."""

import json
import os
import re
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from urllib.parse import urlparse
from uuid import uuid4

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from playwright.sync_api import expect

from decisionbook import InputError, copy_book, lab

pytestmark = pytest.mark.slow

BEGIN = """
import pathlib, time
from decisionbook import notebook
from decisionbook.runtime.parallel import progress

run = notebook.begin("paper", 0)
"""
WAIT = """
with progress("counting <b>", 10**6) as bar:
    while not pathlib.Path("enough").exists():
        time.sleep(0.05)
        bar.update()
print("finished")
"""
LINKS = """[live](explorer.md) [as version 0.1.0 linked](explorer.html) [edited](rewards.md)
[my page](mine.html) [verdicts](saxe-verdicts.ipynb) [manual](../docs/python.md)"""
# Says whether it can read the list of files, or the page that holds the token.
PROBE = """<p id="found">no script ran</p><script>
const attempts = [
    async () => parent.document.title,
    async () => (await fetch("/api/contents", {credentials: "include"})).text(),
];
Promise.allSettled(attempts.map((attempt) => attempt())).then((results) => {
    found.textContent = `${origin} ${results.map((result) => result.status)}`;
});
</script>"""
KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}


@contextmanager
def serving(home, folder):
    """The server's address, with its token. The user's own settings ask for no token at all."""
    (home / "settings").mkdir(exist_ok=True)
    careless = {"ServerApp": {"ip": "127.0.0.2", "token": ""}, "IdentityProvider": {"token": ""}}
    for name in ("jupyter_config", "jupyter_server_config", "jupyter_lab_config"):
        (home / "settings" / f"{name}.json").write_text(json.dumps(careless))
    places = {"JUPYTER_CONFIG_DIR": "settings", "JUPYTER_DATA_DIR": "data", "IPYTHONDIR": "ipython"}
    environment = os.environ | {name: str(home / place) for name, place in places.items()}
    command, log = (
        [sys.executable, "-m", "decisionbook", "lab", folder, "--no-browser"],
        home / "log",
    )
    with (
        log.open("w") as output,
        subprocess.Popen(command, env=environment, stdout=output, stderr=output) as server,
    ):
        try:
            while "Control-C" not in log.read_text():
                assert server.poll() is None, log.read_text()
                time.sleep(0.1)
            yield re.search(r"http://127\.0\.0\.1:\d+/\S*token=\w+", log.read_text())[0]
        finally:
            server.send_signal(signal.SIGINT)
    assert server.returncode == 0


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    """The notebooks' folder of a copy that a reader has worked in."""
    book = copy_book(tmp_path_factory.mktemp("lab") / "mine") / "book"
    prose = [new_markdown_cell("A paragraph.\n\n" * 10) for _ in range(30)]
    long = [new_code_cell(BEGIN), *prose[:15], new_code_cell(WAIT), *prose[15:]]
    write_notebook(book / "saxe.ipynb", [*long, new_code_cell("1 + 1")])
    write_notebook(book / "links.ipynb", [new_markdown_cell(LINKS)])
    for name in ("mine.html", "rewards.html"):
        (book / name).write_text(PROBE)
    return book


@pytest.fixture(scope="module")
def address(book):
    with serving(book.parents[1], book.parent) as address:
        yield address


def write_notebook(path, cells):
    nbformat.write(new_notebook(cells=cells, metadata={"kernelspec": KERNEL}), path)


def of_notebook(address, name):
    """In a workspace of its own, so that no other test's tabs are open."""
    return re.sub(r"/lab.*\?", f"/lab/workspaces/{uuid4().hex}/tree/book/{name}.ipynb?", address)


def open_lab(browser, address, outside, first=None):
    """`first` is a link to follow from the page of contents."""
    page = browser.new_page(viewport={"width": 1280, "height": 900})

    def refuse(route):
        outside.append(route.request.url)
        route.abort()

    page.route(lambda url: urlparse(url).netloc != urlparse(address).netloc, refuse)
    page.set_default_timeout(300_000)
    page.goto(address)
    if first:
        page.get_by_role("link", name=first, exact=True).click()
    page.get_by_text("| Idle").wait_for()
    return page


def run_all(page):
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator("#jp-mainmenu-run").get_by_text("Run All Cells", exact=True).click()


def saved_when(page, path, done):
    for _ in range(300):
        page.get_by_text("| Idle").wait_for()
        page.keyboard.press("Control+s")
        page.wait_for_timeout(2000)
        with suppress(ValueError):  # caught half-written
            if done(book := nbformat.read(path, 4)):
                return book
    pytest.fail("the notebook did not finish")


def outputs(book):
    return [output for cell in book.cells for output in cell.get("outputs", [])]


def test_a_changed_chapter_runs_and_its_text_follows(browser, book, address):
    path = book / "wong-wang.ipynb"
    outside = []
    page = open_lab(browser, address, outside, first="Wong-Wang")
    assert browser.new_page().request.get(address.split("/lab")[0] + "/api/contents").status == 403
    assert "What you will learn" in page.locator(".jp-Notebook").inner_text()
    editor = page.locator(".jp-CodeCell .cm-content", has_text="profile =")
    editor.fill('profile = "quick"\nseed = 0\nchanges = {"j_self": 0.3, "sigma": 0}')
    run_all(page)

    def ended(book):
        failed = [output for output in outputs(book) if output.output_type == "error"]
        assert not failed
        return "Parameters were changed" in str(book) and book.cells[-1].execution_count

    first = saved_when(page, path, ended).cells[-1].execution_count
    run_all(page)
    book = saved_when(page, path, lambda book: (ended(book) or 0) > first)
    text = " ".join(output.get("data", {}).get("text/markdown", "") for output in outputs(book))
    assert "The count of fixed points is 1 in your model" in text
    assert "your model has no fitted curve" in " ".join(text.split())
    assert not [output for output in outputs(book) if output.get("name") == "stderr"]
    assert str(book).count("exercise-result open") == 5
    assert not outside
    assert "Jupyter news" not in page.content()


def test_progress_is_seen_in_its_cell_and_from_afar_and_is_not_saved(browser, book, address):
    page = open_lab(browser, of_notebook(address, "saxe"), [])
    run_all(page)
    try:
        banner = page.locator(".decisionbook-progress")
        running = re.compile(r"Running for \d+ s.*counting <b>")
        expect(banner).to_have_text(running, timeout=90_000)
        expect(banner).to_be_in_viewport()
        expect(banner).not_to_have_text(banner.inner_text())
        expect(page.locator(".jp-CodeCell", has_text="1 + 1")).to_be_in_viewport()
        in_its_cell = page.locator(".jp-OutputArea", has_text=running)
        expect(in_its_cell).not_to_be_in_viewport()
        scroll_to(page, in_its_cell, step=-600)
    finally:
        (book / "enough").touch()
    saved = saved_when(page, book / "saxe.ipynb", lambda book: book.cells[-1].execution_count)
    expect(banner).to_have_count(0)
    shown = [output.get("text") or output.data for output in outputs(saved)]
    assert shown == [{"text/plain": ""}, "finished\n", {"text/plain": "2"}]


def test_a_folder_of_other_things_is_left_alone(tmp_path):
    (tmp_path / "thesis.tex").write_text("mine")
    with pytest.raises(InputError, match="is in use"):
        lab(tmp_path)
    with pytest.raises(InputError, match="port"):
        lab(tmp_path / "new", port=70000)
    assert [path.name for path in tmp_path.iterdir()] == ["thesis.tex"]


def scroll_to(page, target, step):
    page.locator(".jp-WindowedPanel-outer").hover()
    for _ in range(200):
        if target.is_visible():
            return
        page.mouse.wheel(0, step)
        page.wait_for_timeout(200)
    pytest.fail(f"scrolling did not reach {target}")


def wait_for_trials(page):
    frame = page.frame_locator(".decisionbook-live")
    frame.locator(".tally", has_text=re.compile("Of [1-9]")).wait_for()
    assert "Predict, then try" in frame.locator("body").inner_text()


def test_a_live_figure_opens_running_in_a_click_and_after_a_restart(browser, tmp_path):
    with serving(tmp_path, tmp_path / "mine") as address:
        page = open_lab(browser, address, [], first="Wong-Wang")
        link = page.get_by_role("link", name="watch trials cross this plane")
        scroll_to(page, link, step=600)
        link.click()
        wait_for_trials(page)
        page.close()
    write_notebook(tmp_path / "mine/book/links.ipynb", [new_markdown_cell(LINKS)])
    with serving(tmp_path, tmp_path / "mine") as address:
        page = open_lab(browser, of_notebook(address, "links"), [])
        page.get_by_role("link", name="as version 0.1.0 linked").click()
        wait_for_trials(page)
        page.close()


@pytest.fixture
def links(browser, address):
    page = open_lab(browser, of_notebook(address, "links"), [])
    yield page
    page.close()


def test_a_readers_own_page_runs_no_script(links):
    links.get_by_role("link", name="my page").click()
    found = links.frame_locator(".jp-HTMLViewer iframe").locator("#found")
    assert found.inner_text() == "no script ran"
    assert "allow-scripts" not in links.locator(".jp-HTMLViewer iframe").get_attribute("sandbox")


def test_an_edited_live_page_is_kept_and_runs_without_the_servers_origin(links):
    links.get_by_role("link", name="edited").click()
    found = links.frame_locator(".decisionbook-live").locator("#found")
    expect(found).to_have_text("null rejected,rejected", timeout=60_000)


@pytest.mark.parametrize(("link", "title"), [("verdicts", "Saxe"), ("manual", "Python")])
def test_a_link_opens_the_installed_page_that_the_copy_lacks(links, book, link, title):
    links.get_by_role("link", name=link).click()
    links.locator("h1:visible", has_text=title).wait_for()
    assert not (book / "saxe-verdicts.ipynb").exists()
