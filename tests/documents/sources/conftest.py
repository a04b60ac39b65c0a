import pytest

from symlife.documents.sources.config import Config
from symlife.documents.sources.files import Library


@pytest.fixture
def read(tmp_path):
    """Reads a text as a document, with no file."""
    return lambda text, name="notes.md": Library({tmp_path / name: text}).read(
        tmp_path / name, Config(tmp_path)
    )
