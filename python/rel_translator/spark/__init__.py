"""Translates and audits Spark DataFrames, with the answers that one machine would give.

It needs the extra `rel-translator[spark]`, on the driver and on every executor.
"""

from importlib.util import find_spec

if not (find_spec("pyspark") and find_spec("pyarrow")):
    raise ModuleNotFoundError("rel_translator.spark needs pyspark and pyarrow: install `rel-translator[spark]`")

from ._audit import Audit, audit
from ._translate import translate

__all__ = ["Audit", "audit", "translate"]
