"""A DataFrame of uses as rows of CSV, so that its values are read exactly as those of a file are."""

from __future__ import annotations

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as f
from pyspark.sql import types as t


def rows(frame: DataFrame, line: str | Column | None) -> tuple[str, DataFrame]:
    """The header, and the columns `id`, `line` and `row`. A `line` that is missing or negative is 0."""
    numbered = frame.select(f.lit(0) if line is None else line, "*")
    # A name may hold dots, or come twice.
    numbered = numbered.toDF("line", *(f"_{position}" for position in range(len(frame.columns))))
    kind = numbered.schema["line"].dataType
    if not isinstance(kind, t.IntegralType):
        raise TypeError(f"`line` must be a column of whole numbers, not {kind.simpleString()}")
    kept = [(at, field) for at, field in enumerate(frame.schema) if not (isinstance(line, str) and field.name == line)]
    cells = (f.coalesce(_text(f.col(f"_{at}"), field.dataType), f.lit("")) for at, field in kept)
    row = f.concat_ws('","', *(f.replace(cell, f.lit('"'), f.lit('""')) for cell in cells))
    header = ",".join('"' + field.name.replace('"', '""') + '"' for _, field in kept)
    return header, numbered.select(
        f.monotonically_increasing_id().alias("id"),
        f.greatest(f.col("line").cast("long"), f.lit(0)).alias("line"),
        f.concat(f.lit('"'), row, f.lit('"')).cast("binary").alias("row"),
    )


def _text(value: Column, kind: t.DataType) -> Column:
    if isinstance(kind, t.TimestampType):
        return f.date_format(value, "yyyy-MM-dd'T'HH:mm:ss.SSSSSSXXXXX")
    if isinstance(kind, t.DayTimeIntervalType):
        return value.cast(t.DayTimeIntervalType()).cast("decimal(38,6)").cast("string")
    if isinstance(kind, t.FloatType | t.DoubleType):
        # Spark writes a large number, such as seconds from 1970, with an exponent.
        in_full = f.when(f.abs(value) >= 1e7, value.try_cast("decimal(38,6)").cast("string"))
        return f.coalesce(in_full, value.cast("string"))
    if isinstance(kind, t.ArrayType | t.MapType | t.StructType):
        return f.to_json(value)
    return value.cast("string")
