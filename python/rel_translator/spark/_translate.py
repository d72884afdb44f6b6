"""Translates a DataFrame of licences."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import pyarrow as pa  # type: ignore[import-untyped, unused-ignore]
from pyspark import TaskContext
from pyspark.sql import Column, DataFrame
from pyspark.sql.pandas.types import to_arrow_schema
from pyspark.sql.types import BinaryType, LongType, StringType, StructField, StructType

from .. import _native
from .._batch import outcome
from .._errors import Error
from .._inputs import Options
from .._licence import Allow
from .._translation import Translation
from . import _rows
from ._families import families, whole_families

_RESULT = StructType(
    [
        StructField("policy", StringType()),
        StructField("verdict", StringType()),
        StructField("text", StringType()),
        StructField("bytes", BinaryType()),
        StructField("error", StringType()),
        StructField("help", StringType()),
        StructField("line", LongType()),
        StructField("column", LongType()),
        StructField("report", StringType()),
    ]
)
_ROWS_IN_A_BATCH = 2_000


def translate(
    frame: DataFrame,
    to: str,
    *,
    licence: str | Column = "licence",
    source: str | Column = "source",
    syntax: str | None = None,
    allow: Allow = None,
    portable: bool = False,
    proof: bool = False,
    relatives: bool = True,
    **options: object,
) -> DataFrame:
    """Translates the string or binary column `licence`, and gives a row of result or error for each row.

    The columns are `source`, as it was given; `policy`, where a row holds several and so gives a row for each;
    `verdict`, which is `failed` for what cannot be read; `text`, or `bytes`
    for a binary syntax; `error`, `help`, `line` and `column`; and `report`, as JSON. The rows come in no set order.
    The other arguments are those of `Licence.translate` and `Licence.read`.

    The call reads the frame to find parents and children, which are then translated together, and must fit in the
    memory of one task. With `relatives=False` it does not, and a child is refused.
    """
    target = to, syntax, allow, portable, proof, False
    # A mistake in the options is to fail here, and not on the executors.
    _native.Target(*target)
    reading, rows = Options.of(options), _rows.select(frame, licence, source)
    alone, in_families = _Job(reading, target, in_families=False), _Job(reading, target, in_families=True)
    schema = StructType([StructField("source", rows.schema["source"].dataType), *_RESULT])
    related = families(rows, reading) if relatives else None
    if related is None:
        return rows.mapInArrow(alone.each, schema)
    single = rows.join(related, "name", "left_anti").mapInArrow(alone.each, schema)
    together = rows.join(related, "name").repartition("family").sortWithinPartitions("family")
    return single.union(together.mapInArrow(in_families.each, schema))


@dataclass
class _Job:
    options: Options
    target: tuple[str, str | None, Allow, bool, bool, bool]
    in_families: bool

    def each(self, batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        task = TaskContext.get()
        for rows in whole_families(batches) if self.in_families else batches:
            names = [name.decode(errors="replace") for name in rows["name"].to_pylist()]
            texts, threads = list(zip(names, _rows.contents(rows), strict=True)), int(task.cpus()) if task else 0
            batch, target = (texts, self.in_families, threads), _native.Target(*self.target)
            done = _native.translate_all(batch, self.options.reader, target)
            for start in range(0, len(done), _ROWS_IN_A_BATCH):
                some = done[start : start + _ROWS_IN_A_BATCH]
                columns = zip(*(_fields(outcome(*it[1:])) for it in some), strict=True)
                table = pa.table(list(map(list, columns)), schema=to_arrow_schema(_RESULT))
                yield from table.add_column(0, "source", rows["source"].take([it[0] for it in some])).to_batches()


def _fields(result: Translation | Error) -> tuple[object, ...]:
    if isinstance(result, Error):
        rest: tuple[object, ...] = None, None, result.message, result.help, result.line, result.column
    else:
        rest = result.text, result.bytes if result.text is None else None, None, None, None, None
    return result.policy, result.verdict, *rest, result._given
