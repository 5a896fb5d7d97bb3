"""Evaluates a program on Spark, for data that one machine cannot hold. It needs the extra `datalogo[spark]`."""

try:
    import pyspark  # noqa: F401
except ModuleNotFoundError as error:
    raise ModuleNotFoundError("datalogo.spark needs PySpark: pip install 'datalogo[spark]'", name="pyspark") from error

from datalogo.spark._calls import explain, run
from datalogo.spark._result import NoFixpoint, NumberOverflow, Result

__all__ = ["NoFixpoint", "NumberOverflow", "Result", "explain", "run"]
