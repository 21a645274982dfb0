"""Dispatch each hour of a PGLib unit commitment file: python examples/unit_commitment.py FILE.json

Each hour is one `Selection`. A generator that runs stays between its minimum and maximum output, at a cost
on the straight line between its first and last cost points. Renewables are free. Supply equals demand.

The one-hour model leaves out all that ties the hours together (start-up costs, minimum up and down times,
ramping limits and the initial state), the reserve requirement, and the bends in the cost curves. Its
costs are estimates, and its schedule need not be one that the generators can follow.
"""

import argparse
import json
import sys
from pathlib import Path
from typing import Any

import coverpack


def cost_line(generator: dict[str, Any]) -> tuple[float, float]:
    """The fixed cost, which may be negative, and the cost of one MW."""
    first, last = generator["piecewise_production"][0], generator["piecewise_production"][-1]
    slope = (last["cost"] - first["cost"]) / (last["mw"] - first["mw"]) if last["mw"] > first["mw"] else 0.0
    return first["cost"] - slope * first["mw"], slope


def hourly_problems(system: dict[str, Any]) -> list[coverpack.Selection]:
    thermal, renewable = system["thermal_generators"], system.get("renewable_generators", {})
    fixed, unit = zip(*map(cost_line, thermal.values()), *[(0, 0)] * len(renewable), strict=True)

    def outputs(key: str, hour: int) -> list[float]:
        """To the watt, which removes floating-point noise and keeps the balance exact."""
        levels = [each[key] for each in thermal.values()] + [each[key][hour] for each in renewable.values()]
        return [round(level, 6) for level in levels]

    return [
        coverpack.Selection(
            items=[*thermal, *renewable],
            demand=round(demand, 6),
            capacity=round(demand, 6),
            lower=outputs("power_output_minimum", hour),
            upper=outputs("power_output_maximum", hour),
            unit_cost=unit,
            fixed_cost=fixed,
            required=[name for name, each in thermal.items() if each["must_run"]] + list(renewable),
        )
        for hour, demand in enumerate(system["demand"])
    ]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("file", type=Path)
    path = parser.parse_args().file
    try:
        problems = hourly_problems(json.loads(path.read_text("utf-8")))
    except (OSError, ValueError, LookupError, TypeError) as error:
        sys.exit(f"{path} cannot be read as a PGLib unit commitment file: {error!r}")
    print("hour   demand, MW  running            cost  status")
    for hour, result in enumerate(coverpack.solve_many(problems, time_limit=10), 1):
        if isinstance(result, Exception) or result.objective is None:
            print(f"{hour:4}  {result if isinstance(result, Exception) else result.reason or result.status}")
            continue
        output, running = result.quantities.sum(), result.selected.sum()
        print(f"{hour:4} {output:12,.1f} {running:8} {result.objective:15,.2f}  {result.status}")
    print("Each hour stands alone: start-up costs, up and down times, ramping and reserves are left out.")


if __name__ == "__main__":
    main()
