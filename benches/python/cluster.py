"""A file of licences translated on Spark, with two executors of one core, beside the command line on two threads."""

import json
import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

from kit import count_proved, licence, parser, seconds
from pyspark.sql import SparkSession
from rel_translator import spark

CORES = 2


def start(scratch: Path) -> SparkSession:
    os.environ.update(SPARK_LOCAL_IP="127.0.0.1", SPARK_LOCAL_HOSTNAME="127.0.0.1", PYSPARK_PYTHON=sys.executable)
    builder = SparkSession.builder.master(f"local-cluster[{CORES},1,2048]")
    for name, value in {
        "driver.host": "127.0.0.1",
        "driver.bindAddress": "127.0.0.1",
        "ui.enabled": "false",
        "master.rest.enabled": "false",
        "ui.showConsoleProgress": "false",
        "executor.memory": "2g",
        "scheduler.minRegisteredResourcesRatio": "1",
        "sql.warehouse.dir": str(scratch / "warehouse"),
    }.items():
        builder = builder.config(f"spark.{name}", value)
    return builder.getOrCreate()


def main(scratch: Path) -> None:
    given = parser(__doc__, licences=1_000_000).parse_args()
    lines, results = scratch / "licences.jsonl", scratch / "results.jsonl"
    with lines.open("w") as file:
        file.writelines(json.dumps({"source": it, "licence": licence(it)}) + "\n" for it in range(given.licences))

    with lines.open("rb") as source, results.open("wb") as output:
        arguments = given.rel, "translate", "--from-jsonl", "--to", "odrl"
        threads = {**os.environ, "RAYON_NUM_THREADS": str(CORES)}
        command = seconds(lambda: subprocess.run(arguments, stdin=source, stdout=output, env=threads, check=True))
    assert count_proved(results) == given.licences
    results.unlink()
    print(f"{given.licences} licences, OMA to ODRL, on {CORES} cores; one run each")
    print(f"rel translate --from-jsonl: {command:.1f} s")

    began = time.perf_counter()
    with start(scratch) as session:
        frame, folder = session.read.schema("source long, licence string").json(str(lines)), str(scratch / "out")
        spark.translate(frame.limit(100).repartition(CORES), "odrl", relatives=False).count()
        print(f"starting Spark and its workers: {time.perf_counter() - began:.1f} s")

        def translate(relatives: bool) -> None:
            spark.translate(frame, "odrl", relatives=relatives).write.mode("overwrite").parquet(folder)

        for relatives in False, True:
            taken = seconds(partial(translate, relatives))
            assert session.read.parquet(folder).where("verdict = 'equivalent'").count() == given.licences
            hours = taken * CORES / given.licences * 1e9 / 3600
            print(f"spark.translate to Parquet, {relatives=}: {taken:.1f} s, {taken / command:.2f}x")
            print(f"  at that rate, a billion take {hours:.0f} core-hours")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
