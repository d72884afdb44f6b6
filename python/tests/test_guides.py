"""The Python of the audit guide prints what the guide shows."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from kit import EXAMPLES, ROOT

GUIDE = (ROOT / "docs/guides/audit.md").read_text(encoding="utf-8")
ON_THIS_MACHINE = {
    "SPARK_LOCAL_IP": "127.0.0.1",
    "SPARK_LOCAL_HOSTNAME": "127.0.0.1",
    "PYSPARK_PYTHON": sys.executable,
    "PYSPARK_SUBMIT_ARGS": "--conf spark.ui.enabled=false pyspark-shell",
}


def follow(text: str, folder: Path) -> subprocess.CompletedProcess[str]:
    """Runs the blocks in a process of their own, so that their Spark shares nothing with that of other tests."""
    blocks = re.findall(r"```pycon\n(.*?)```", text, re.DOTALL)
    assert blocks
    (folder / "examples").symlink_to(EXAMPLES)
    (folder / "guide.txt").write_text("\n".join(blocks), encoding="utf-8")
    command = [sys.executable, "-m", "doctest", "-o", "NORMALIZE_WHITESPACE", "guide.txt"]
    environment = {**os.environ, **ON_THIS_MACHINE}
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, encoding="utf-8", check=False)


def test_the_audit_in_python(tmp_path: Path) -> None:
    run = follow(GUIDE[: GUIDE.index("## On Spark")], tmp_path)
    assert run.returncode == 0, run.stdout + run.stderr


def test_the_audit_on_spark(tmp_path: Path) -> None:
    pytest.importorskip("pyspark")
    run = follow(GUIDE, tmp_path)
    assert run.returncode == 0, run.stdout + run.stderr


def test_an_output_that_is_not_true_fails(tmp_path: Path) -> None:
    run = follow(GUIDE[: GUIDE.index("## On Spark")].replace("overdue delete", "done delete"), tmp_path)
    assert run.returncode == 1 and "overdue delete" in run.stdout
