"""Takes the steps of a stratum. All that comes back to the driver is one row of counts for each."""

from collections.abc import Callable
from typing import Literal, TypeAlias

from datalogo._reports import Json
from datalogo._result import Stratum
from datalogo.spark._views import Views

Ending: TypeAlias = Literal["fixpoint", "tolerance", "diverged", "limit"]

# The column `moved`.
STILL, WITHIN_TOLERANCE = 0, 1


class Iteration:
    def __init__(self, views: Views, stratum: Json, max_steps: int | None, tick: Callable[[str], None]) -> None:
        self._views = views
        self._tick = tick
        self._stratum = stratum
        self._limit = stratum["default_steps"] if max_steps is None else max_steps
        self._watches_for_cycles = stratum["ends_within_tuples"] and max_steps is None
        self._steps = 0

    def run(self) -> Stratum:
        ending = self._rounds() if self._stratum["next_count"] else self._phase(self._stratum["phases"][0], {})
        reasons = {
            "diverged": "a cycle changes its values at every step, for ever",
            "limit": f"it was still changing after {self._steps:,} steps, which is the limit; `max_steps` sets it",
        }
        return Stratum(self._stratum["relations"], self._stratum["engine"], self._steps, ending, reasons.get(ending))

    def _rounds(self) -> Ending:
        ending: Ending = "fixpoint"
        count: str | None = None
        while (count := self._views.sql(self._stratum["next_count"], {"count": count}).collect()[0][0]) is not None:
            for phase in self._stratum["phases"]:
                match self._phase(phase, {"count": count}):
                    case "tolerance":
                        ending = "tolerance"
                    case "limit":
                        return "limit"
        return ending

    def _phase(self, phase: Json, parameters: dict[str, str | None]) -> Ending:
        views, steps, query = self._views, phase["steps"], "first"
        while True:
            # Every member reads J(t), so none is replaced until all have J(t + 1).
            tables = [views.checkpoint(views.sql(step[query], parameters)) for step in steps]
            counts = [table.frame.selectExpr("count(*)", "coalesce(max(moved), 0)").collect()[0] for table in tables]
            tuples, moved = sum(it[0] for it in counts), max(it[1] for it in counts)
            if moved == STILL or self._steps == self._limit:
                for table in tables:
                    views.free(table)
                return "fixpoint" if moved == STILL else "limit"
            self._steps += 1
            self._tick(f"{self._stratum['relations'][0]}: step {self._steps:,}, {tuples:,} rows")
            for step, table in zip(steps, tables, strict=True):
                views.show(step["view"], table)
                if step["delta"]:
                    views.define(step["delta"], table.frame.where(f"moved > {STILL}"))
            if steps[0]["later"] is None:
                return "fixpoint"
            if moved == WITHIN_TOLERANCE:
                return "tolerance"
            if self._watches_for_cycles and self._steps > tuples:
                return "diverged"
            query = "later"
