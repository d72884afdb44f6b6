"""Rows of licences as the executors get them."""

from __future__ import annotations

import pyarrow as pa  # type: ignore[import-untyped, unused-ignore]
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as f
from pyspark.sql.types import BinaryType, StringType


def select(frame: DataFrame, licence: str | Column, source: str | Column) -> DataFrame:
    """The columns `source`, `name`, `content` and `is_text`.

    Text travels as bytes, because Spark lets a string hold bytes that are not UTF-8, and Arrow does not.
    """
    chosen = frame.select(source, licence).toDF("source", "content")
    kind = chosen.schema["content"].dataType
    if not isinstance(kind, StringType | BinaryType):
        raise TypeError(f"the column of licences must be string or binary, not {kind.simpleString()}")
    return chosen.select(
        "source",
        f.coalesce(f.col("source").cast("string"), f.lit("")).cast("binary").alias("name"),
        f.col("content").cast("binary").alias("content"),
        f.lit(isinstance(kind, StringType)).alias("is_text"),
    )


def contents(rows: pa.RecordBatch | pa.Table) -> list[str | bytes]:
    """A null is an empty input, which the reader refuses."""
    pairs = zip(rows["content"].to_pylist(), rows["is_text"].to_pylist(), strict=True)
    return [_decoded(content or b"") if is_text else content or b"" for content, is_text in pairs]


def _decoded(content: bytes) -> str | bytes:
    try:
        return content.decode()
    except UnicodeDecodeError:
        return content
