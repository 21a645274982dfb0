"""Solve a model that was written in PuLP, by way of an MPS file.

Run it as ``python examples/pulp_model.py``. It needs PuLP: ``pip install pulp``.
"""

import tempfile
from pathlib import Path

import pulp

import coverpack

# Supplier: (fixed cost, unit cost, minimum, maximum)
BIDS = {"north": (10, 3.1, 20, 60), "coast": (75, 2.8, 50, 90), "valley": (0, 4.0, 0, 40)}

model = pulp.LpProblem("flour", pulp.LpMinimize)
use = {name: model.add_variable(f"use_{name}", cat="Binary") for name in BIDS}
buy = {name: model.add_variable(f"buy_{name}", lowBound=0) for name in BIDS}
model += pulp.lpSum(fixed * use[name] + unit * buy[name] for name, (fixed, unit, _, _) in BIDS.items())
model += pulp.lpSum(buy.values()) >= 100, "flour"
for name, (_, _, least, most) in BIDS.items():
    model += buy[name] >= least * use[name]
    model += buy[name] <= most * use[name]

with tempfile.TemporaryDirectory() as folder:
    path = Path(folder, "flour.mps")
    model.writeMPS(path)
    # On the command line: coverpack solve flour.mps
    problem = coverpack.read(path)

result = coverpack.solve(problem)
print(f"{result.status}: {result.objective:g}")
# Items are named after their binaries, and dimensions after their rows.
for name, selected, (quantity,) in zip(problem.items, result.selected, result.quantities, strict=True):
    if selected:
        print(f"{name}: {quantity}")
