"""What a search did."""

from dataclasses import dataclass


@dataclass(slots=True)
class Statistics:
    """How a result came about. The names of the methods are for reading, and change with the engine.

    Attributes
    ----------
    methods
        The methods that ran.
    found_by, proved_by
        The method that found the solution, and the one that finished the proof. None if there is none.
    removed_items, removed_windows
        The items that presolve decided, and the windows that it found to be of no use.
    root_bound
        The bound on the optimum before any branching. None if the run ended without one.
    nodes
        The nodes of all trees, and the states of dynamic programmes.

    Only the exact engine reports the last four. Under other methods they are None.
    """

    methods: tuple[str, ...]
    found_by: str | None
    proved_by: str | None
    removed_items: int | None = None
    removed_windows: int | None = None
    root_bound: float | None = None
    nodes: int | None = None

    def __str__(self) -> str:
        lines = {}
        if self.nodes is not None:
            lines["presolve"] = f"removed {self.removed_items:,} items and {self.removed_windows:,} windows"
            lines["root bound"] = "none" if self.root_bound is None else f"{self.root_bound:,.12g}"
            lines["nodes"] = f"{self.nodes:,}"
        lines["methods"] = ", ".join(self.methods) or "none"
        lines["found by"] = self.found_by or "none"
        lines["proved by"] = self.proved_by or "none"
        return "\n".join(f"{name:<11}{text.replace('_', ' ')}" for name, text in lines.items())
