"""Audits a DataFrame of uses.

The frame is read twice. The first pass surveys which meters and duties the rows join. The second gives each row its
part, and Spark shuffles and sorts the parts, which the library then judges one by one.
"""

from __future__ import annotations

import json
import pickle
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import accumulate, groupby
from operator import itemgetter
from typing import TYPE_CHECKING, Any

import pyarrow as pa  # type: ignore[import-untyped, unused-ignore]
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as f

from .. import _native
from .._audit import LogOptions, Summary, layout
from .._inputs import Time
from .._licence import Licence
from .._licences import Licences
from . import _table

if TYPE_CHECKING:
    from typing_extensions import Unpack

# The low bits of `monotonically_increasing_id` count the rows of a partition, and the high bits are its number.
_COUNTING_BITS = 33
_PLACED = "id long, line long, row binary, part long, seconds long, nanos long"
_USE = "use struct<action: string, asset: string, party: string, at: string>"
_LISTS = {
    "violations": f"line long, {_USE}, reason string, refused decimal(20), decision string",
    "duties": "state string, action string, duty string, asset string, kind string, licence string, "
    f"deadline string, line long, {_USE}, times decimal(20), done_line long, done_at string",
    "left": "licence string, rule string, right string, limit string, left string, used double",
    "bad_rows": "line long, message string, help string",
}


class Audit(Summary):
    """What a DataFrame of uses shows against some licences. It is true only if it is `clean`.

    Its lists are DataFrames, in no set order. Their columns are the fields of `rel audit --json`, and `json`, which
    has the whole item. `to_dict()` gives the rest.
    """

    violations: DataFrame
    """The rows that were not allowed. `use` is a struct of `action`, `asset`, `party` and `at`."""
    duties: DataFrame
    """The duties and obligations."""
    left: DataFrame
    """What is left under each limit."""
    bad_rows: DataFrame
    """The rows that cannot be read, and so were not judged."""

    def __init__(self, summary: dict[str, Any], findings: DataFrame) -> None:
        super().__init__(summary)
        self.violations, self.duties, self.left, self.bad_rows = (
            findings.where(f.col("list") == name)
            .select(f.from_json("json", fields).alias("it"), "json")
            .select("it.*", "json")
            for name, fields in _LISTS.items()
        )


def audit(
    frame: DataFrame,
    licences: Licences | Licence | Iterable[Licence],
    *,
    line: str | Column | None = None,
    at: Time | None = None,
    parts: int | None = None,
    **options: Unpack[LogOptions],
) -> Audit:
    """Audits the rows of a frame as `Licences.audit` does those of a table. The work is done before this returns.

    `line` is a column of whole numbers that names the rows in findings, and orders those of one instant. By default
    they are numbered from 1 in the order of the frame. `parts` is how many pieces the work is cut into, by default
    `spark.sql.shuffle.partitions`.

    The columns are read as those of a CSV file are, so white space around a value is dropped and a row of nulls is
    skipped. They may also be timestamps, intervals and numbers, and arrays, maps or structs for `context`, `fulfilled`
    and `part_of`. Select only the columns that matter, since all are shuffled.

    Every executor holds all the licences, and rows that share a meter or a duty go to the same part. The limits on the
    search for a way of charging and on open duties apply to each part by itself. So where one machine would reach
    either, this answer can be the more exact, and its warnings may name more examples.
    """
    held = licences if isinstance(licences, Licences) else Licences(licences)
    if parts is None:
        setting = frame.sparkSession.conf.get("spark.sql.shuffle.partitions") or ""
        parts = int(setting) if setting.isdigit() else 200
    if parts < 1:
        raise ValueError(f"`parts` must be at least 1, not {parts}")
    header, rows = _table.rows(frame, line)
    # The executors must agree on the time, which is now by default.
    job = _Job(pickle.dumps(held), layout(held._held, at, options).at, options, header, parts)
    ignored = job.split(held).ignored

    surveyed = rows.mapInArrow(job.survey, "note string, last long").distinct().collect()
    job = replace(job, notes=[note for note, _ in surveyed if note is not None])
    if line is None:
        job = replace(job, before=_rows_before([last for _, last in surveyed if last is not None]))

    # A part without rows still has obligations and limits to tell of.
    empty = frame.sparkSession.range(parts, numPartitions=1).toDF("part")
    placed = rows.mapInArrow(job.place, _PLACED).unionByName(empty, allowMissingColumns=True)
    ordered = placed.repartition("part").sortWithinPartitions("part", "seconds", "nanos", "line", "id")
    findings = ordered.select("part", "line", "row").mapInArrow(job.judge, "list string, json string").localCheckpoint()
    rest = findings.where("list in ('part', 'bad_rows')")
    rest = rest.groupBy(f.when(f.col("list") == "part", f.col("json"))).count()
    return Audit({**_summed(dict(map(tuple, rest.collect()))), "ignored": ignored}, findings)


def _rows_before(lasts: list[int]) -> dict[int, int]:
    """For each partition, how many rows come before it, given the id of the last row of each."""
    sizes = dict(sorted(divmod(last, 1 << _COUNTING_BITS) for last in lasts))
    return dict(zip(sizes, accumulate((size + 1 for size in sizes.values()), initial=0), strict=False))


def _summed(counts: dict[str | None, int]) -> dict[str, Any]:
    """Adds up the audits of the parts, each with how often it came. `None` stands for a bad row."""
    totals, uses, lists = Counter({"bad_rows": counts.get(None, 0)}), 0, ("assumptions", "warnings", "unread")
    said: dict[str, dict[str, Any]] = {name: {} for name in lists}
    for text in sorted(filter(None, counts)):
        part = json.loads(text)
        totals.update({name: total * counts[text] for name, total in part["totals"].items()})
        uses += part["uses"] * counts[text]
        for name in lists:
            said[name].update((json.dumps(item), item) for item in part[name])
    return {"uses": uses, "at": part["at"], "totals": dict(totals), **{it: list(said[it].values()) for it in lists}}


# Spark keeps its Python workers from task to task, so each reads the licences of a job once.
_LAST_READ: dict[bytes, Licences] = {}


def _unpickled(licences: bytes) -> Licences:
    if licences not in _LAST_READ:
        _LAST_READ.clear()
        _LAST_READ[licences] = pickle.loads(licences)
    return _LAST_READ[licences]


@dataclass(frozen=True)
class _Job:
    licences: bytes
    at: str
    options: LogOptions
    header: str
    parts: int
    notes: Iterable[str] = ()
    before: dict[int, int] | None = None

    def split(self, licences: Licences | None = None) -> _native.Split:
        held = (_unpickled(self.licences) if licences is None else licences)._held
        return _native.Split(held, layout(held, self.at, self.options), self.header, self.parts, list(self.notes))

    def survey(self, batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        split, lasts = self.split(), {}
        for batch in batches:
            split.survey([(0, row) for row in batch["row"].to_pylist()])
            lasts.update({number >> _COUNTING_BITS: number for number in batch["id"].to_pylist()})
        found = [*({"note": note} for note in split.notes()), *({"last": last} for last in lasts.values())]
        yield pa.RecordBatch.from_pylist(found, pa.schema({"note": pa.string(), "last": pa.int64()}))

    def place(self, batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        split = self.split()
        for batch in filter(len, batches):
            lines = batch["line"].to_pylist()
            if self.before is not None:
                places = (divmod(number, 1 << _COUNTING_BITS) for number in batch["id"].to_pylist())
                lines = [self.before.get(partition, 0) + position + 1 for partition, position in places]
            placed = zip(*split.place(list(zip(lines, batch["row"].to_pylist(), strict=True))), strict=True)
            columns = [
                batch["id"],
                pa.array(lines, pa.int64()),
                batch["row"],
                *(pa.array(it, pa.int64()) for it in placed),
            ]
            yield pa.record_batch(columns, names=["id", "line", "row", "part", "seconds", "nanos"])

    def judge(self, batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        split, begun = self.split(), None
        for batch in batches:
            rows = zip(*(column.to_pylist() for column in batch.columns), strict=True)
            for part, run in groupby(rows, itemgetter(0)):
                if part != begun:
                    yield from _findings([] if begun is None else split.finish())
                    split.begin(begun := part)
                yield from _findings(split.judge([(line, row) for _, line, row in run if row is not None]))
        yield from _findings([] if begun is None else split.finish())


def _findings(found: list[tuple[str, str]]) -> list[pa.RecordBatch]:
    columns = {"list": [name for name, _ in found], "json": [item for _, item in found]}
    batches: list[pa.RecordBatch] = pa.table(columns).to_batches(10_000) if found else []
    return batches
