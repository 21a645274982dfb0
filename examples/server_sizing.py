"""Rent the cheapest mix of servers for a workload: python examples/server_sizing.py"""

import coverpack

# Type: cores, GB of memory, GB of disk, price a month
TYPES = {
    "small": (2, 8, 50, 61),
    "compute": (16, 32, 200, 392),
    "general": (16, 64, 400, 470),
    "memory": (8, 128, 300, 515),
    "storage": (8, 32, 4000, 640),
}
sizes = [row[:3] for row in TYPES.values()]

problem = coverpack.Selection(
    items=list(TYPES),
    dimensions=["cores", "memory", "disk"],
    demand=[210, 1100, 12000],
    lower=sizes,  # a server comes whole
    upper=sizes,
    fixed_cost=[row[3] for row in TYPES.values()],
    max_count=12,
    max_selected=3,  # types to maintain
    limits=[coverpack.Limit("count", at_most=20, name="rack space")],
)
result = coverpack.solve(problem)

for name, count in zip(TYPES, result.counts, strict=True):
    if count:
        print(f"{count:2} x {name}")
print(f"{result.status}: {result.objective} a month")
print(f"with any number of types: {coverpack.solve(problem.replace(max_selected=None)).objective}")
