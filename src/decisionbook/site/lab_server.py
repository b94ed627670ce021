"""Loaded by the server that `lab` starts."""

from pathlib import Path
from typing import Any

from jupyter_server.auth.identity import IdentityProvider
from jupyter_server.services.contents.largefilemanager import AsyncLargeFileManager

from decisionbook.report.book import book_source
from decisionbook.site import lab_pages
from decisionbook.site.source import book_files


class PrintedToken(IdentityProvider):
    """Jupyter prints a token in its address only if it believes that nobody knows it yet."""

    token_generated = True


class CopyOverBook(AsyncLargeFileManager):
    """A link to a page that the copy lacks opens the installed book's, to be read only.

    So does a page that the site generates, which is filled in first.
    """

    async def get(self, path: str, *arguments: Any, **options: Any) -> Any:
        name = path.strip("/")
        if Path(self.root_dir, name).exists() or name not in book_files(book_source()):
            model = await super().get(path, *arguments, **options)
        else:
            installed = AsyncLargeFileManager(root_dir=str(book_source()), notary=self.notary)
            model = await installed.get(path, *arguments, **options) | {"writable": False}
        is_markdown = name.endswith(".md") and model["format"] == "text"
        if is_markdown and lab_pages.is_generated(model["content"]):
            return model | {"content": lab_pages.as_plain(model["content"]), "writable": False}
        return model
