"""`symlife server`, as a client of the protocol meets it."""

import asyncio
import sys

import pytest
import pytest_lsp
from lsprotocol import types as lsp

pytestmark = pytest.mark.asyncio(loop_scope="module")

MISTAKE = r"😀 So $E[K_x] = \sum_{k=0}^{\infty} {}_kp_x$."
NOTES = "\f" + r"We have ${}_2p_x = p_x\,p_{x+1}$." + f"\r\n\r\n{MISTAKE}\r\n"
HANG = 300  # seconds, after which a message is taken never to come


@pytest_lsp.fixture(
    scope="module",
    loop_scope="module",
    config=pytest_lsp.ClientServerConfig([sys.executable, "-m", "symlife", "server", "--no-cache"]),
)
async def client(lsp_client: pytest_lsp.LanguageClient):
    await lsp_client.initialize_session(
        lsp.InitializeParams(pytest_lsp.client_capabilities("visual-studio-code"))
    )
    yield
    await lsp_client.shutdown_session()


async def marked(client, uri, *codes):
    """Wait for the diagnostics with these codes, and return them."""
    async with asyncio.timeout(HANG):
        while uri not in client.diagnostics or tuple(one.code for one in client.diagnostics[uri]) != codes:
            await asyncio.sleep(0.01)
    return client.diagnostics[uri]


def opened(client, uri, text):
    client.text_document_did_open(lsp.DidOpenTextDocumentParams(lsp.TextDocumentItem(uri, "latex", 0, text)))
    return lsp.TextDocumentIdentifier(uri)


def typed(client, uri, version, text):
    document, change = (
        lsp.VersionedTextDocumentIdentifier(version, uri),
        lsp.TextDocumentContentChangeWholeDocument,
    )
    client.text_document_did_change(lsp.DidChangeTextDocumentParams(document, [change(text)]))


def units(text):
    return len(text.encode("utf-16-le")) // 2


async def test_a_mistake_is_an_error_with_a_repair_at_its_utf16_place(client, tmp_path):
    document = opened(client, uri := (tmp_path / "é notes.tex").as_uri(), NOTES)
    (error,) = await marked(client, uri, "refuted")
    assert (error.severity, "counterexample" in error.message) == (lsp.DiagnosticSeverity.Error, True)
    assert error.range == lsp.Range(lsp.Position(2, units("😀 So $")), lsp.Position(2, units(MISTAKE) - 2))
    asking = lsp.CodeActionParams(document, error.range, lsp.CodeActionContext([error]))
    repair, ignoring = await client.text_document_code_action_async(asking)
    zero = units(MISTAKE[: MISTAKE.index("0")])
    digit = lsp.Range(lsp.Position(2, zero), lsp.Position(2, zero + 1))
    assert (repair.is_preferred, list(repair.edit.changes[uri])) == (True, [lsp.TextEdit(digit, "1")])
    assert ignoring.edit.changes[uri][0].new_text == "% symlife: ignore\r\n"


async def test_hover_shows_the_reading_and_the_proof(client):
    document = opened(client, uri := "untitled:Untitled-1", NOTES)
    await marked(client, uri, "refuted")
    hover = await client.text_document_hover_async(lsp.HoverParams(document, lsp.Position(0, 14)))
    assert "proved: ₂pₓ = pₓ·pₓ₊₁" in hover.contents.value
    assert "proof:" in hover.contents.value
    assert await client.text_document_hover_async(lsp.HoverParams(document, lsp.Position(0, 2))) is None


async def test_a_burst_of_typing_ends_with_the_marks_of_the_last_text(client, tmp_path):
    document = opened(client, uri := (tmp_path / "notes.md").as_uri(), "")
    text = r"So $\bar{A}_x = \frac{i}{\delta} A_x$, and $\frac{q_x}{ = 1$."
    for end in range(1, len(text) + 1):
        typed(client, uri, end, text[:end])
    (warning,) = await marked(client, uri, "conditional")
    assert (warning.severity, "UDD" in warning.message) == (lsp.DiagnosticSeverity.Warning, True)
    client.text_document_did_close(lsp.DidCloseTextDocumentParams(document))
    await marked(client, uri)


async def test_bad_settings_are_shown_until_they_are_mended(client, tmp_path):
    (settings := tmp_path / "symlife.toml").write_text("givn = []")
    document = opened(
        client, uri := (tmp_path / "notes.md").as_uri(), r"So $\bar{A}_x = \frac{i}{\delta} A_x$."
    )
    assert "givn" in (await marked(client, uri, None))[0].message
    settings.write_text('given = ["UDD"]')
    client.text_document_did_save(lsp.DidSaveTextDocumentParams(document))
    await marked(client, uri)


async def test_the_mistakes_of_an_included_file_are_shown_too(client, tmp_path):
    (chapter := tmp_path / "one.tex").write_text(MISTAKE, encoding="utf-8")
    book = r"\documentclass{article}\begin{document}\input{one}\end{document}"
    opened(client, uri := (tmp_path / "main.tex").as_uri(), book)
    await marked(client, chapter.as_uri(), "refuted")
    typed(client, uri, 1, book.replace(r"\input{one}", ""))
    await marked(client, chapter.as_uri())
