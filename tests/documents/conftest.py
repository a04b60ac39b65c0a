from textwrap import dedent

import pytest

from symlife import check_file

AT_LEISURE = {"timeout": 60}  # so that a busy machine changes no verdict


@pytest.fixture
def write(tmp_path):
    """Writes a file in a project of its own."""
    (tmp_path / "project" / ".git").mkdir(parents=True)

    def write(name, text):
        path = tmp_path / "project" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text if isinstance(text, bytes) else dedent(text).lstrip("\n").encode())
        return path

    return write


@pytest.fixture
def checked(write):
    return lambda text, name="notes.md", **options: check_file(write(name, text), **AT_LEISURE | options)


@pytest.fixture
def verdicts(checked):
    return lambda *args, **options: [str(step.verdict) for step in checked(*args, **options).steps]
