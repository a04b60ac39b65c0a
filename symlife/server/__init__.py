"""The language server: the workspace's marks as diagnostics, hovers and quick fixes."""

from __future__ import annotations

import asyncio
import logging
import sys
from collections.abc import Callable
from contextlib import redirect_stdout, suppress
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any
from urllib.parse import quote

from lsprotocol import types as lsp
from pygls.lsp.server import LanguageServer
from pygls.uris import to_fs_path

from symlife.errors import SymlifeError
from symlife.server.messages import View, failure
from symlife.server.worker import Worker
from symlife.steps import Step
from symlife.workspace import Workspace

_PROOF_PATIENCE = 2.0  # seconds that a hover waits for the lines of a proof


class Server(LanguageServer):
    """With `verbose`, what is undecided or was not checked is marked too."""

    def __init__(self, verbose: bool = False) -> None:
        # pygls counts a form feed as a line end, so it would apply a partial change at the wrong line.
        super().__init__("symlife", version("symlife"), lsp.TextDocumentSyncKind.Full)
        self._verbose = verbose
        self._documents = Workspace()
        self._worker: Worker | None = None
        self._uris: dict[Path, str] = {}
        self._versions: dict[Path, int] = {}
        self._failures: dict[Path, str] = {}
        self._published: dict[Path, list[lsp.Diagnostic]] = {}
        self._to_publish: set[Path] = set()
        quick_fixes = lsp.CodeActionOptions(code_action_kinds=[lsp.CodeActionKind.QuickFix])
        for method, handler, options in (
            (lsp.INITIALIZE, self._initialize, None),
            (lsp.TEXT_DOCUMENT_DID_OPEN, self._opened, None),
            (lsp.TEXT_DOCUMENT_DID_CHANGE, self._changed, None),
            (lsp.TEXT_DOCUMENT_DID_CLOSE, self._closed, None),
            (lsp.TEXT_DOCUMENT_DID_SAVE, self._saved, None),
            (lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES, self._saved, None),
            (lsp.TEXT_DOCUMENT_HOVER, self._hover, None),
            (lsp.TEXT_DOCUMENT_CODE_ACTION, self._actions, quick_fixes),
        ):
            self.feature(method, options)(partial(handler))  # pygls sets attributes, which a method refuses

    def _initialize(self, params: lsp.InitializeParams) -> None:
        uris = [folder.uri for folder in params.workspace_folders or ()] or filter(None, [params.root_uri])
        self._documents, loop = Workspace(map(_path, uris)), asyncio.get_running_loop()

        def soon(callback: Callable[..., None]) -> Callable[..., None]:
            def call(*arguments: Any) -> None:
                with suppress(RuntimeError):  # the client has gone, and the loop is closed
                    loop.call_soon_threadsafe(callback, *arguments)

            return call

        self._worker = Worker(self._documents, soon(self._marks_changed), soon(self._finished))

    def _opened(self, params: lsp.DidOpenTextDocumentParams) -> None:
        document = params.text_document
        self._edit(document.uri, document.version, document.text)

    def _changed(self, params: lsp.DidChangeTextDocumentParams) -> None:
        document = params.text_document
        self._edit(document.uri, document.version, self.workspace.get_text_document(document.uri).source)

    def _edit(self, uri: str, version: int, text: str) -> None:
        path = _path(uri)
        self._uris[path], self._versions[path] = uri, version
        self._documents.edit(path, text.removeprefix("\ufeff"))
        self._published.pop(path, None)  # the editor has moved or dropped its own copies
        self._check([path, *(one for one in self._documents.paths if path in self._documents.project(one))])

    def _closed(self, params: lsp.DidCloseTextDocumentParams) -> None:
        path = _path(params.text_document.uri)
        self._failures.pop(path, None)
        self._versions.pop(path, None)
        for file in sorted({path, *self._documents.close(path)}):
            self._publish(file)
        self._uris.pop(path, None)
        self._check(self._documents.paths)

    def _saved(self, _params: object) -> None:
        """Settings, macros and tables may be any document's."""
        self._check(self._documents.paths)

    def _check(self, paths: list[Path]) -> None:
        if self._worker:
            self._worker.check(paths)

    def _marks_changed(self, files: set[Path]) -> None:
        """The first mark goes out at once, and those that come while it is sent go out together."""
        if not self._to_publish:
            asyncio.get_running_loop().call_soon(self._flush)
        self._to_publish |= files

    def _flush(self) -> None:
        while self._to_publish:
            self._publish(self._to_publish.pop())

    def _finished(self, path: Path, problem: str) -> None:
        if path in self._versions:
            self._failures[path] = problem
            self._publish(path)

    def _view(self, path: Path) -> View:
        try:
            text, marks = self._documents.text(path), self._documents.marks(path)
        except SymlifeError:  # an included file that has just been removed
            text, marks = "", []
        return View(self._uri(path), text, marks, self.workspace.position_codec, self._uri)

    def _uri(self, path: Path) -> str:
        return self._uris.get(path) or path.as_uri()

    def _publish(self, path: Path) -> None:
        diagnostics = self._view(path).diagnostics(self._verbose)
        if problem := self._failures.get(path):
            diagnostics.insert(0, failure(problem))
        if diagnostics != self._published.get(path):
            self._published[path] = diagnostics
            self.text_document_publish_diagnostics(
                lsp.PublishDiagnosticsParams(self._uri(path), diagnostics, self._versions.get(path))
            )

    async def _hover(self, params: lsp.HoverParams) -> lsp.Hover | None:
        view = self._view(_path(params.text_document.uri))
        if (mark := view.mark_at(params.position)) is None:
            return None
        if self._worker and isinstance(mark, Step) and mark.proof:
            with suppress(TimeoutError):
                written = asyncio.wrap_future(self._worker.run(lambda: view.hover(mark, proof=True)))
                return await asyncio.wait_for(written, _PROOF_PATIENCE)
        return view.hover(mark, proof=False)

    def _actions(self, params: lsp.CodeActionParams) -> list[lsp.CodeAction]:
        return self._view(_path(params.text_document.uri)).actions(params.range)


def _path(uri: str) -> Path:
    """A document that was never saved stands in the current folder, under a name that no file has."""
    return Path((uri.startswith("file:") and to_fs_path(uri)) or quote(uri, safe="")).resolve()


def serve(verbose: bool = False) -> None:
    """Answer a client on standard input and output, until it leaves."""
    logging.getLogger("pygls").setLevel(logging.ERROR)  # it warns of each request that is cancelled late
    requests, replies = sys.stdin.buffer, sys.stdout.buffer
    with redirect_stdout(sys.stderr):  # a stray print would break the protocol
        Server(verbose).start_io(requests, replies)
