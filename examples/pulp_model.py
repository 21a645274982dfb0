"""Solve a model that was written in PuLP.

Run it as ``python examples/pulp_model.py``. It needs PuLP: ``pip install pulp``.
"""

import pulp

from coverpack.integrations.pulp import Coverpack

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

model.solve(Coverpack(msg=False))
print(f"{pulp.LpStatus[model.status]}: {model.objective.value():g}")
print(model.solver.message)
for name, quantity in buy.items():
    if quantity.value():
        print(f"{name}: {quantity.value():g}")
