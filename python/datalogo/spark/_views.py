"""The views of one run, the checkpoints behind them, and the settings that the SQL needs."""

import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import dataclass
from typing import Any

from pyspark.sql import DataFrame, SparkSession

SETTINGS = {
    # An overflow is an error, and no decimal is rounded to make room.
    "spark.sql.ansi.enabled": "true",
    "spark.sql.decimalOperations.allowPrecisionLoss": "false",
    "spark.sql.crossJoin.enabled": "true",
    # A checkpoint keeps the constraints of its query, which would pile up from step to step.
    "spark.sql.constraintPropagation.enabled": "false",
}

# Runs share the names of their views, and the session's settings.
_ONE_RUN = threading.RLock()


@dataclass(frozen=True, eq=False)
class Checkpoint:
    """Rows that the executors or the checkpoint folder hold."""

    frame: DataFrame
    rdd: Any


class Views:
    def __init__(self, spark: SparkSession) -> None:
        self._spark = spark
        self._java: Any = spark._jsparkSession
        self._is_reliable = spark.sparkContext.getCheckpointDir() is not None
        self._names: set[str] = set()
        self._shown: dict[str, Checkpoint] = {}
        self._owned: set[Checkpoint] = set()
        self._settings_before: dict[str, str | None] = {}

    def make_exact(self) -> None:
        for key, value in SETTINGS.items():
            self._settings_before[key] = self._spark.conf.get(key, None)
            self._spark.conf.set(key, value)

    def sql(self, query: str, parameters: Mapping[str, str | None] | None = None) -> DataFrame:
        return self._spark.sql(query, dict(parameters or {}))

    def checkpoint(self, frame: DataFrame) -> Checkpoint:
        """Evaluates a frame, and cuts its lineage."""
        lazy = frame.checkpoint(eager=False) if self._is_reliable else frame.localCheckpoint(eager=False)
        java: Any = lazy._jdf
        rdd = java.queryExecution().logical().rdd()
        # Spark's own frame keeps an estimate of the size, whose digits double with each join of a relation to itself.
        checkpoint = Checkpoint(
            DataFrame(self._java.internalCreateDataFrame(rdd, java.schema(), False), self._spark), rdd
        )
        self._owned.add(checkpoint)
        rdd.doCheckpoint()
        return checkpoint

    def define(self, name: str, frame: DataFrame) -> None:
        self._names.add(name)
        frame.createOrReplaceTempView(name)

    def define_texts(self, name: str, texts: list[str]) -> None:
        """A column `value`. It is made in the JVM, so the executors need no Python."""
        java: Any = self._spark._jvm
        dataset = self._java.createDataset(texts, java.org.apache.spark.sql.Encoders.STRING())
        self.define(name, DataFrame(dataset.toDF(), self._spark))

    def show(self, name: str, checkpoint: Checkpoint) -> None:
        """Gives a view new rows, and frees those that it had."""
        self.define(name, checkpoint.frame)
        self.release([name])
        self._shown[name] = checkpoint

    def release(self, names: Iterable[str]) -> None:
        """Frees the rows of views that nothing will read again."""
        for name in names:
            if name in self._shown:
                self.free(self._shown.pop(name))

    def hand_over(self, name: str) -> DataFrame:
        """The rows of a view, which now outlive the run."""
        if name not in self._shown:
            return self._spark.table(name)
        self._owned.discard(self._shown[name])
        return self._shown[name].frame

    def free(self, checkpoint: Checkpoint) -> None:
        self._owned.discard(checkpoint)
        context: Any = self._spark.sparkContext._jsc
        # The method of the RDD itself logs a warning for each local checkpoint.
        context.sc().unpersistRDD(checkpoint.rdd.id(), False)
        if self._is_reliable and (file := checkpoint.rdd.getCheckpointFile()).isDefined():
            java: Any = self._spark._jvm
            path = java.org.apache.hadoop.fs.Path(file.get())
            path.getFileSystem(context.hadoopConfiguration()).delete(path, True)

    def close(self) -> None:
        # The settings go back even if the cluster has gone.
        for key, value in self._settings_before.items():
            if value is None:
                self._spark.conf.unset(key)
            else:
                self._spark.conf.set(key, value)
        for name in self._names:
            self._spark.catalog.dropTempView(name)
        for checkpoint in list(self._owned):
            self.free(checkpoint)


@contextmanager
def borrow(spark: SparkSession) -> Iterator[Views]:
    """Leaves the session as it was, but for the rows that are handed over."""
    with _ONE_RUN, closing(Views(spark)) as views:
        yield views
