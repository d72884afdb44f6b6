"""The distribution, and its page in the manual."""

import doctest
import inspect
import sys
from importlib import metadata
from pathlib import Path

import pytest
import rel_translator as rel
from kit import EXAMPLES, ROOT


def test_the_wheel_is_typed_and_serves_every_python() -> None:
    assert "Tag: cp310-abi3-" in (metadata.distribution("rel-translator").read_text("WHEEL") or "")
    assert {"py.typed", "_native.pyi"} <= {path.name for path in Path(rel.__file__).parent.iterdir()}
    assert rel.__version__ == metadata.version("rel-translator")


def test_all_that_is_public_is_documented() -> None:
    for name in rel.__all__:
        item = getattr(rel, name)
        members = [member for key, member in vars(item).items() if not key.startswith("_")]
        described = [item, *(it for it in members if inspect.isroutine(it) or inspect.isdatadescriptor(it))]
        assert all(inspect.getdoc(it) for it in described), name


if sys.version_info >= (3, 11):
    import tomllib

    def test_the_root_builds_the_same_distribution() -> None:
        root, own = (tomllib.loads((ROOT / folder / "pyproject.toml").read_text()) for folder in (".", "python"))
        assert (root["build-system"], root["project"]) == (own["build-system"], own["project"])
        assert own["tool"]["maturin"].items() <= root["tool"]["maturin"].items()


def test_the_manual_shows_what_happens(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    (tmp_path / "examples").symlink_to(EXAMPLES)
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs/reference/python.md").read_text(encoding="utf-8").replace("```", "\n")
    session = doctest.DocTestParser().get_doctest(page, {}, "python.md", "python.md", 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(session)
    assert failed == 0 and attempted > 10
