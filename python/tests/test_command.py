"""The wheel's `rel` ends as the binary does."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from kit import COMMAND, EXAMPLES, WHEEL_COMMAND

PREVIEW = str(EXAMPLES / "preview.oma.xml")


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        (["translate", PREVIEW, "--to", "odrl"], 0),
        (["--help"], 0),
        (["--version"], 0),
        (["eval", PREVIEW, "--action", "print", "--asset", "a", "--at", "2026-01-01"], 1),
        (["show", os.fsdecode(b"missing-\xff")], 2),
        (["translate"], 2),
    ],
)
def test_streams_and_status_are_the_binarys(arguments: list[str], status: int) -> None:
    commands: list[list[str | Path]] = [[COMMAND], [WHEEL_COMMAND], [sys.executable, "-m", "rel_translator"]]
    runs = [subprocess.run([*command, *arguments], capture_output=True, check=False) for command in commands]
    assert len({(run.stdout, run.stderr) for run in runs}) == 1 and {run.returncode for run in runs} == {status}


def test_ctrl_c_ends_it_at_once_and_in_silence() -> None:
    # A shell may have started the tests with the signal ignored, and the command would inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with subprocess.Popen(
        [WHEEL_COMMAND, "lint", "--from-jsonl"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        bufsize=0,
    ) as process:
        assert process.stdin and process.stdout and process.stderr
        process.stdin.write(b'{"licence": "agreement about {a} with count 1 -> print"}\n')
        assert b"clean" in process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert (process.wait(60), process.stderr.read()) == (-signal.SIGINT, b"")


def test_a_closed_pipe_is_no_error() -> None:
    reading, writing = os.pipe()
    os.close(reading)
    run = subprocess.run([WHEEL_COMMAND, "show", PREVIEW], stdout=writing, stderr=subprocess.PIPE, check=False)
    os.close(writing)
    assert (run.returncode, run.stderr) == (0, b"")


def test_no_file_takes_the_place_of_a_closed_stream(tmp_path: Path) -> None:
    arguments = "translate", PREVIEW, "--to", "odrl", "--history", EXAMPLES / "album.history.yaml", "-o"
    subprocess.run(["sh", "-c", '"$0" "$@" 2>&-', WHEEL_COMMAND, *arguments, tmp_path / "closed"], check=True)
    subprocess.run([COMMAND, *arguments, tmp_path / "open"], capture_output=True, check=True)
    assert (tmp_path / "closed").read_bytes() == (tmp_path / "open").read_bytes()
