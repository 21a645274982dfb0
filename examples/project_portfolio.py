"""Fund the projects of most value within three years' budgets: python examples/project_portfolio.py"""

import coverpack

# Project: value, outlay in each year, department
PROJECTS = {
    "data platform": (40, [120, 60, 20], "IT"),
    "forecasting": (310, [30, 80, 40], "IT"),
    "web shop": (220, [90, 70, 30], "Sales"),
    "new region": (340, [140, 110, 90], "Sales"),
    "refit plant": (260, [160, 40, 0], "Plant"),
    "new plant": (520, [200, 220, 150], "Plant"),
    "solar roof": (90, [70, 10, 0], "Plant"),
    "fire safety": (0, [40, 20, 20], "Plant"),
}
values, outlays, departments = zip(*PROJECTS.values(), strict=True)

problem = coverpack.Selection(
    items=list(PROJECTS),
    dimensions=["year 1", "year 2", "year 3"],
    capacity=[500, 380, 240],
    lower=outlays,  # a project is funded in full or not at all
    upper=outlays,
    fixed_profit=values,
    required=["fire safety"],
    requires=[("forecasting", "data platform")],
    conflicts=[("refit plant", "new plant")],
    limits=[coverpack.Limit("selected", per=departments, at_least=1, name="a project for each department")],
)
result = coverpack.solve(problem)

print(", ".join(name for name, funded in zip(PROJECTS, result.selected, strict=True) if funded))
print(f"{result.status}: a value of {result.objective}, for outlays of {result.quantities.sum(axis=0)}")
for budget in (400, 600):
    other = coverpack.solve(problem.replace(capacity=[budget, 380, 240]))
    print(f"with {budget} in year 1: {other.objective}")
