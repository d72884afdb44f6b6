"""Many licences at once."""

import pickle
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest
import rel_translator as rel
from kit import archive, command_lines, oma, prints, write


@pytest.fixture
def folder(tmp_path: Path) -> Path:
    return write(tmp_path / "in", archive())


@pytest.mark.parametrize("to", ["odrl", "oma"])
def test_files_and_texts_give_the_commands_lines(folder: Path, to: str) -> None:
    expected = command_lines("translate", folder, "--to", to)
    texts = {str(folder / name): content for name, content in archive().items()}
    for batch in rel.Batch.read(folder), rel.Batch.parse(texts):
        results = pickle.loads(pickle.dumps(batch.translate(to)))
        assert [result.to_dict() for result in results] == expected
        assert {type(result) for result in results} == {rel.Translation, rel.Refusal, rel.InputError}


def test_children_find_their_parents_in_any_order() -> None:
    results = rel.Batch.parse(dict(reversed(archive().items()))).translate("odrl", threads=1)
    verdicts = {result.source: result.verdict for result in results}
    assert (verdicts["child-00"], verdicts["child-03"]) == ("equivalent", "refused")


def test_lint_gives_the_commands_lines(folder: Path) -> None:
    paths = [folder, folder / "missing"]
    assert [result.to_dict() for result in rel.Batch.read(paths).lint()] == command_lines("lint", *paths)


def test_the_order_is_kept_while_other_threads_run() -> None:
    batch = rel.Batch.parse(oma(f"cid:{number}", prints(1)) for number in range(600))
    turns, stop = [0], threading.Event()

    def count() -> None:
        while not stop.wait(0.0005):
            turns[0] += 1

    # No thread is then made to give way, so the other runs only when this one lets go of the lock.
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    thread = threading.Thread(target=count)
    try:
        thread.start()
        results = batch.translate("odrl", threads=1)
        taken = turns[0]
    finally:
        stop.set()
        thread.join()
        sys.setswitchinterval(interval)
    assert taken > 0 and [result.source for result in results] == [str(number) for number in range(600)]
    assert all(f'"cid:{result.source}"' in result.to_dict()["licence"] for result in results)
    assert rel.Batch.parse([]).translate("odrl") == []


def test_ctrl_c_stops_a_batch() -> None:
    script = f"""
import signal, rel_translator as rel
signal.signal(signal.SIGINT, signal.default_int_handler)
batch = rel.Batch.parse([{oma("cid:a", prints(1))!r}] * 100_000)
signal.signal(signal.SIGALRM, lambda *_: signal.raise_signal(signal.SIGINT))
signal.alarm(1)
batch.translate("odrl", threads=1, explain=True)
"""
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=120, check=False)
    assert ended.returncode == -signal.SIGINT and b"KeyboardInterrupt" in ended.stderr
