"""Finds the licences that lean on each other, such as parents and children, with Spark's joins and shuffles."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial

import pyarrow as pa  # type: ignore[import-untyped, unused-ignore]
import pyarrow.compute as pc  # type: ignore[import-untyped, unused-ignore]
from pyspark.sql import DataFrame, Window
from pyspark.sql import functions as f

from .. import _native
from .._inputs import Options
from ._rows import contents


def families(rows: DataFrame, options: Options) -> DataFrame | None:
    """The `name` and `family` of each licence that has relatives, or `None` if none names any.

    Licences with one name end in one family. That is harmless: the library finds the relatives within it.
    """
    licences = rows.drop("source")
    if licences.mapInArrow(partial(_seekers, options), "found boolean").isEmpty():
        return None
    tie, name = Window.partitionBy("tie"), Window.partitionBy("name")
    links = licences.mapInArrow(partial(_ties, options), "name binary, tie string, needs boolean")
    links = links.withColumn("is_met", f.max("needs").over(tie) & ~f.min("needs").over(tie)).where("is_met")
    links = links.withColumn("family", f.col("name"))
    # Each takes the least name of those that it is tied to, until no tie joins two families.
    while True:
        links = links.withColumn("family", f.min("family").over(tie))
        links = links.select("name", "tie", f.min("family").over(name).alias("family")).localCheckpoint()
        if links.groupBy("tie").agg((f.min("family") != f.max("family")).alias("is_split")).where("is_split").isEmpty():
            return links.select("name", "family").distinct()


def whole_families(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.Table]:
    """Cuts rows that are sorted by family only between families."""
    pending: list[pa.RecordBatch] = []
    for batch in filter(len, batches):
        last = pc.index(batch["family"], batch["family"][-1]).as_py()
        if last > 0:
            yield pa.Table.from_batches([*pending, batch.slice(0, last)])
            pending = []
        pending.append(batch.slice(last))
    if pending:
        yield pa.Table.from_batches(pending)


def _seekers(options: Options, batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
    if any(_native.may_name_relatives(contents(batch), options.reader) for batch in batches):
        yield pa.record_batch({"found": [True]})


def _ties(options: Options, batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
    schema = pa.schema({"name": pa.binary(), "tie": pa.string(), "needs": pa.bool_()})
    for batch in batches:
        links = []
        for name, content in zip(batch["name"].to_pylist(), contents(batch), strict=True):
            needs, offers = _native.ties(content, options.reader)
            links += [{"name": name, "tie": tie, "needs": True} for tie in needs]
            links += [{"name": name, "tie": tie, "needs": False} for tie in offers]
        yield pa.RecordBatch.from_pylist(links, schema)
