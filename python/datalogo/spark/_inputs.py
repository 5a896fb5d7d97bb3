"""Puts the rows of facts, files and frames in their views."""

from datalogo._reports import Json
from datalogo.spark._planner import Planner
from datalogo.spark._views import Views

SHOWN_OF_CELL = 60


def _frames(plan: Json) -> list[tuple[str, Json]]:
    return [(it["relation"], it["frame"]) for it in plan["inputs"] if it["frame"]]


def read_frames(views: Views, planner: Planner, plan: Json) -> None:
    """Evaluates the needed columns of each frame once, so that the rows that are surveyed are those that are loaded."""
    for relation, about in _frames(plan):
        frame = planner.frames[relation]
        # Names may repeat, or hold anything.
        numbered = frame.toDF(*(f"f{place}" for place in range(len(frame.columns))))
        picked = [f"f{column['position']} AS c{index}" for index, column in enumerate(about["columns"])]
        views.show(about["view"], views.checkpoint(numbered.selectExpr(*picked, "TRUE AS listed")))


def survey(views: Views, planner: Planner, plan: Json) -> list[str]:
    """Looks for faults, tells the planner how many places the numbers have, and gives notes on missing cells."""
    notes = []
    for relation, about in _frames(plan):
        frame, columns = planner.frames[relation], about["columns"]
        [found] = views.sql(about["survey"]).collect()
        for index, column in enumerate(columns):
            if (cell := found[f"fault{index}"]) is not None:
                name = frame.columns[column["position"]]
                where = f"column {name!r} of the frame for `{relation}`"
                planner.reject(relation, f"{cell[:SHOWN_OF_CELL]!r} in {where} is not {column['expected']}")
            planner.set_places(relation, column["position"], found[f"places{index}"])
        if missing := found["missing"]:
            rows = "1 row" if missing == 1 else f"{missing:,} rows"
            notes.append(f"the frame for `{relation}` has {rows} with a missing key or value, left out")
    return notes


def load(views: Views, planner: Planner, about: Json) -> None:
    if facts := about["facts"]:
        views.define_texts(facts["view"], facts["chunks"])
    views.show(about["view"], views.checkpoint(views.sql(about["query"])))
    if about["frame"]:
        views.release([about["frame"]["view"]])
    if about["peeling"] and (link := _link_by_a_cycle(views, about["peeling"])):
        name = about["relation"]
        planner.reject(name, f"`{name}` is declared acyclic, but has a cycle that leads to {link}")


def _link_by_a_cycle(views: Views, peeling: Json) -> str | None:
    query, before = peeling["first"], None
    while True:
        core = views.checkpoint(views.sql(query))
        views.show(peeling["view"], core)
        count = core.frame.count()
        if count in (0, before):
            links = [f"{start} → {end}" for start, end in core.frame.take(1)]
            views.release([peeling["view"]])
            return links[0] if links else None
        query, before = peeling["later"], count
