"""The whole book, as users copied it from each release (less its outputs), still builds."""

import json
import re
import tarfile
from pathlib import Path

import pytest

from decisionbook import build

pytestmark = pytest.mark.slow

# The second runs at the paper's scale, since it can share today's results through the cache.
PROFILES = {"cd55dc2": "quick", "5a19c16": "paper"}


def copy_of(release, folder):
    with tarfile.open(Path(__file__).with_name(f"book-{release}.tar.gz")) as archive:
        archive.extractall(folder, filter="data")
    return folder


def dead_links(site):
    """Those to a page or an anchor of the site that is not there."""
    pages = {page: page.read_text(encoding="utf-8") for page in site.rglob("*.html")}
    anchors = {page: set(re.findall(r'id="([^"]+)"', text)) for page, text in pages.items()}
    return [
        (page.name, target, anchor)
        for page in (site / "index.html", *site.glob("book/*.html"))
        for target, anchor in re.findall(r'<a [^>]*href="([\w./-]*)#([\w-]+)"', pages[page])
        if anchor not in anchors[(page.parent / target).resolve() if target else page]
    ]


@pytest.mark.parametrize("release", PROFILES)
def test_the_whole_site_builds_with_every_page_and_no_dead_link(release, tmp_path):
    copy = copy_of(release, tmp_path / "copy")
    site = build(tmp_path / "out", source=copy, profile=PROFILES[release]).parent
    pages = re.findall(r"file: (\S+)", (copy / "_toc.yml").read_text())
    assert [page for page in pages if not (site / f"{page}.html").is_file()] == []
    assert dead_links(site) == []
    claims = json.loads((site.parent / "claims.json").read_text())
    assert {claim["id"][:2] for claim in claims} == {"WW", "WA", "SH", "CI", "SA"}
    assert "CI8" in (site / "index.html").read_text(encoding="utf-8") or release != "cd55dc2"
