"""From a frame to a frame, with only the wheel and pandas installed."""

import shutil
import sys
from pathlib import Path

import pandas

import datalogo

assert shutil.which("cargo") is None and shutil.which("rustc") is None
assert Path(datalogo.__file__).is_relative_to(sys.prefix)

roads = pandas.DataFrame({"km": [1, 2.5, 5], "from": ["home", "park", "home"], "to": ["park", "shop", "shop"]})
program = "pops trop. rel Road(from, to). Dist(Place) :- [Place = home] + sum Via { Dist(Via) * Road(Via, Place) }."
distances = datalogo.run(program, tables={"Road": roads})["Dist"].to_pandas()
assert distances.to_dict("list") == {"Place": ["home", "park", "shop"], "value": [0, 1, 3.5]}, distances
