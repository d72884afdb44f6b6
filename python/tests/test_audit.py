"""Audits on one machine."""

import csv
import gzip
import io
import pickle
from datetime import date, datetime, timezone
from pathlib import Path

import pytest
import rel_translator as rel
from kit import command_json, holdings, log, write


@pytest.fixture
def paths(tmp_path: Path) -> list[Path]:
    return sorted(write(tmp_path / "in", holdings()).iterdir())


def test_an_audit_is_the_commands(paths: list[Path], tmp_path: Path) -> None:
    file = tmp_path / "log.csv"
    file.write_text(log())
    audit = rel.Licences.read(paths, zone="+02:00").audit(file, columns={"at": "When"}, at=date(2026, 1, 7))
    flags = "--log", file, "--column", "at=When", "--at", "2026-01-07", "--zone", "+02:00"
    assert pickle.loads(pickle.dumps(audit)).to_dict() == command_json("audit", *paths, *flags)
    assert not audit and [row.line for row in audit.bad_rows] == [19, 92] and audit.ignored == ["user.agent"]
    assert {duty.state for duty in audit.duties} == {"done", "owed", "overdue"}
    assert audit.violations[0].use.at == datetime(2026, 1, 1, 8, tzinfo=timezone.utc)


def test_a_log_may_be_bytes_or_mappings(paths: list[Path]) -> None:
    licences, text = rel.Licences.read(paths), log()
    rows = [{**row, "part_of": None} for row in csv.DictReader(io.StringIO(text))]
    table = io.StringIO()
    writer = csv.DictWriter(table, list(rows[0]), delimiter=";")
    writer.writeheader()
    writer.writerows(rows)
    packed = licences.audit(gzip.compress(table.getvalue().encode("utf-16")), columns={"at": "When"})
    listed = licences.audit(iter(rows), columns={"at": "When"})
    assert packed.violations and [it.line - 1 for it in packed.violations] == [it.line for it in listed.violations]
    assert rel.Licences.read(paths[0]).audit([]).clean


def test_options_bound_the_lists_and_ask_for_a_report(paths: list[Path]) -> None:
    licences, rows = rel.Licences.read(paths), [{"asset": "cid:<x>", "at": "03/04/2026"}] * 3
    audit = licences.audit(rows, set={"action": "play"}, dates="dmy", listed=1, report="html")
    assert (len(audit.violations), audit.totals.violations, audit.violations[0].use.at.month) == (1, 3, 4)
    assert audit.report and "cid:&lt;x&gt;" in audit.report
    with pytest.raises(TypeError, match="`column` is not an option"):
        licences.audit(rows, column={"at": "When"})  # type: ignore[call-arg]
    with pytest.raises(FileNotFoundError):
        licences.audit("missing.csv")
