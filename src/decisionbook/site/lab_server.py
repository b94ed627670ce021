"""Loaded by the server that `lab` starts."""

from pathlib import Path
from typing import Any

from jupyter_server.auth.identity import IdentityProvider
from jupyter_server.services.contents.largefilemanager import AsyncLargeFileManager

from decisionbook.report.book import book_source
from decisionbook.site.source import book_files


class PrintedToken(IdentityProvider):
    """Jupyter prints a token in its address only if it believes that nobody knows it yet."""

    token_generated = True


class CopyOverBook(AsyncLargeFileManager):
    """A link to a page that the copy lacks opens the installed book's, to be read only."""

    async def get(self, path: str, *arguments: Any, **options: Any) -> Any:
        name = path.strip("/")
        if Path(self.root_dir, name).exists() or name not in book_files(book_source()):
            return await super().get(path, *arguments, **options)
        installed = AsyncLargeFileManager(root_dir=str(book_source()), notary=self.notary)
        return await installed.get(path, *arguments, **options) | {"writable": False}
