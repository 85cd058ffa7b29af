import pytest

from railuse.engine import queries


@pytest.fixture
def sql(tmp_path, monkeypatch):
    """Puts a folder of the test's own in place of sql/. Each keyword writes the query of that name."""
    folder = tmp_path / "sql"
    folder.mkdir()
    monkeypatch.setattr(queries, "SQL_FOLDER", folder)

    def write(**texts):
        for name, text in texts.items():
            (folder / f"{name}.sql").write_text(text, encoding="utf-8")
        queries.query_files.cache_clear()
        queries.query_text.cache_clear()

    yield write
    write()
