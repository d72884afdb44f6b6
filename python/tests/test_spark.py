"""Spark, with two executor processes, gives what the command gives."""

import json
import os
import sys
import time
from collections.abc import Iterator
from datetime import datetime, timedelta, timezone
from pathlib import Path
from typing import Any

import pytest
from kit import GREECE, archive, command_json, command_lines, constraint, holdings, log, odrl, oma, prints, write

pytest.importorskip("pyspark")

import rel_translator as rel
from pyspark.sql import Row, SparkSession, functions
from rel_translator import spark


def executors(session: SparkSession) -> int:
    with_driver = session.sparkContext._jsc.sc().statusTracker().getExecutorInfos()
    return len(with_driver) - 1


@pytest.fixture(scope="module")
def session(tmp_path_factory: pytest.TempPathFactory) -> Iterator[SparkSession]:
    os.environ.update(SPARK_LOCAL_IP="127.0.0.1", SPARK_LOCAL_HOSTNAME="127.0.0.1", PYSPARK_PYTHON=sys.executable)
    settings = {
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.ui.enabled": "false",
        "spark.master.rest.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.sql.warehouse.dir": str(tmp_path_factory.mktemp("warehouse")),
        # So that families and groups are spread over tasks, and straddle batches.
        "spark.sql.adaptive.coalescePartitions.enabled": "false",
        "spark.sql.shuffle.partitions": "3",
        "spark.sql.execution.arrow.maxRecordsPerBatch": "3",
    }
    with SparkSession.builder.master("local-cluster[2,1,1024]").config(map=dict(settings)).getOrCreate() as session:
        # The executors start by themselves, and a session is ready with the first.
        deadline = time.monotonic() + 300
        while executors(session) < 2 and time.monotonic() < deadline:
            time.sleep(0.2)
        yield session


def as_line(row: Row) -> dict[str, Any]:
    fields = {"source": row.source, "policy": row.policy, "licence": row.text}
    return {**json.loads(row.report), **{name: value for name, value in fields.items() if value is not None}}


def test_the_work_runs_in_two_executors(session: SparkSession) -> None:
    assert executors(session) == 2


def test_translations_are_the_commands(session: SparkSession, tmp_path: Path) -> None:
    folder = write(tmp_path / "in", archive())
    rows = [(str(folder / name), content) for name, content in archive().items()]
    frame = session.createDataFrame(rows, "path string, content binary").repartition(4)
    results = spark.translate(frame, "xrml", source="path", licence="content").collect()
    results.sort(key=lambda row: (row.source, row.policy == "urn:example:listed"))
    assert [as_line(row) for row in results] == command_lines("translate", folder, "--to", "xrml")
    by_name = {Path(row.source).name: row for row in results}
    verdicts = [by_name[name].verdict for name in ("line-3", "child-00", "child-03", "noise")]
    assert verdicts == ["equivalent", "equivalent", "refused", "failed"]
    assert "cid:child-4" in by_name["parent-0"].text and by_name["cut-short"].line == 1


def test_a_bad_row_fails_no_job(session: SparkSession) -> None:
    good = "agreement about {cid:é} with count 2 -> print"
    rows = [(1, good.encode()), (2, None), (None, b"\xff<\xfe"), (4, b"")]
    frame = session.createDataFrame(rows, "source long, licence binary")
    frame = frame.withColumn("licence", frame.licence.cast("string"))
    results = {row.source: row for row in spark.translate(frame, "oma", syntax="wbxml").collect()}
    assert {source: row.verdict for source, row in results.items()} == {
        1: "equivalent",
        2: "failed",
        None: "failed",
        4: "failed",
    }
    assert results[2].error == "the input is empty" and rel.Licence.parse(results[1].bytes).compare(
        rel.Licence.parse(good)
    )
    with pytest.raises(rel.InputError, match="is not a language"):
        spark.translate(frame, "ordl")


def test_without_relatives_a_child_is_refused_wherever_it_lies(session: SparkSession) -> None:
    rows = [("parent", oma("urn:example:parent", prints(1))), ("child", oma("cid:a", prints(1), "urn:example:parent"))]
    frame = session.createDataFrame(rows, "source string, licence string").coalesce(1)
    assert [row.verdict for row in spark.translate(frame, "odrl", relatives=False).collect()] == [
        "equivalent",
        "refused",
    ]


def test_an_audit_is_the_commands(session: SparkSession, tmp_path: Path) -> None:
    paths, file = sorted(write(tmp_path / "in", holdings()).iterdir()), tmp_path / "log.csv"
    file.write_text(log())
    expected = command_json("audit", *paths, "--log", file, "--column", "at=When", "--at", "2026-01-07")
    frame = session.read.csv(str(file), header=True, escape='"')
    frame = frame.withColumn("number", functions.monotonically_increasing_id() + 2).repartition(3)
    audit = spark.audit(
        frame, rel.Licences.read(paths), line="number", columns={"at": "When"}, at="2026-01-07", parts=7
    )

    for name in "violations", "duties", "left", "bad_rows":
        found = [{**json.loads(row.json), "file": None} for row in getattr(audit, name).collect()]
        assert expected[name] and sorted(found, key=str) == sorted(
            ({**it, "file": None} for it in expected[name]), key=str
        )
    summary = dict(audit.to_dict())
    # Each part warns of its own rows.
    for result in summary, expected:
        result["warnings"] = [it for it in result["warnings"] if not it["message"].startswith("line ")]
    assert not audit and summary == {name: expected[name] for name in summary}
    first = audit.violations.orderBy("use.at", "line").select("line", "use.asset", "refused").first()
    assert first == (expected["violations"][0]["line"], expected["violations"][0]["use"]["asset"], 1)


def test_typed_columns_are_read_and_rows_are_numbered_in_order(session: SparkSession) -> None:
    budget = {"action": "print", "target": "cid:a", "constraint": constraint("meteredTime", "lteq", "PT5M")}
    greek = {"action": "display", "target": "cid:a", "constraint": constraint("spatial", "eq", GREECE)}
    licence = rel.Licence.parse(odrl(permission=[budget, greek]))
    noon, two = datetime(2026, 1, 5, 12, tzinfo=timezone.utc), timedelta(minutes=2)
    rows = [
        ("print", noon + timedelta(microseconds=1), two, None, "two\nlines"),
        ("display", noon, None, {"spatial": GREECE}, None),
        (None, None, None, None, None),
        ("print", noon, two, None, None),
        ("print", None, two, None, None),
        ("display", noon, None, {"spatial": None}, None),
        ("print", noon, two, None, None),
        ("print", noon, two, None, None),
    ]
    columns = "action string, at timestamp, lasts interval day to second, context map<string, string>, party string"
    audit = spark.audit(session.createDataFrame(rows, columns), licence, set={"asset": "cid:a"})
    assert sorted(row.line for row in audit.violations.collect()) == [1, 6, 8]
    assert [row.line for row in audit.bad_rows.collect()] == [5] and audit.totals.rows == 6
    with pytest.raises(rel.InputError, match="gives `asset`"):
        spark.audit(session.createDataFrame(rows, columns), licence)
