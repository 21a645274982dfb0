"""A capacity that could be for each line, or for all of a supplier's lines together."""

from collections.abc import Callable
from dataclasses import dataclass

from coverpack._files.errors import FileError, Setting, asking, option, quote, showing
from coverpack._model.arguments import Floats
from coverpack._model.selection import Selection
from coverpack._model.words import number
from coverpack._result import Result
from coverpack._sheets.bids import Bids, once_each
from coverpack._sheets.columns.candidates import called
from coverpack._sheets.columns.preview import preview_of
from coverpack._sheets.rules.terms import capacity_limit
from coverpack._sheets.sheet import Sheet


@dataclass(frozen=True)
class Doubt:
    """The problem has been read with the capacity for each line. The other reading only adds a limit."""

    sheet: Sheet
    capacity: Floats

    @classmethod
    def about(cls, bids: Bids) -> "Doubt":
        values, suppliers = bids.values["max_qty"].values, bids.suppliers
        return cls(bids.sheet, once_each(bids.sheet, "max_qty", values, suppliers.of_row, suppliers.labels))

    def settled(self, problem: Selection, solve: Callable[[Selection], Result]) -> tuple[Selection, str]:
        """A reading whose best award is the best under both, and a warning. Failing that, it asks."""
        by_line = solve(problem)
        if by_line.status == "infeasible" or (by_line.status == "optimal" and self._is_kept(by_line)):
            return problem, self._warning("max_qty")
        stricter = problem.replace(limits=[*(problem.limits or ()), capacity_limit(self.capacity)])
        by_supplier = solve(stricter)
        if by_line.status == by_supplier.status == "optimal" and by_line.objective == by_supplier.objective:
            return stricter, self._warning("supplier_capacity")
        raise self._question((_outcome(by_line), _outcome(by_supplier)))

    def _is_kept(self, result: Result) -> bool:
        assert result.quantities is not None
        return not (result.quantities.sum(axis=1) > self.capacity).any()

    def _warning(self, role: str) -> str:
        other = "max_qty" if role == "supplier_capacity" else "supplier_capacity"
        header = self.sheet["max_qty"].header
        return (
            f"{self.sheet.table.file}: {quote(header)} is read as the {role}, but could be the {other}; "
            f"the best award is as good either way, and {option('columns', header, role)} settles it"
        )

    def _question(self, outcomes: tuple[str, str]) -> FileError:
        """`outcomes` has what comes of the reading by line, and of that by supplier."""
        label = called(self.sheet.table, self.sheet["max_qty"])
        choices = {
            f"it is for each line{outcomes[0]}": Setting("columns", label, "max_qty"),
            f"it is for all of a supplier's lines together{outcomes[1]}": Setting(
                "columns", label, "supplier_capacity"
            ),
        }
        cause = (
            "this capacity could be for each line or for the whole supplier, and the award depends on which"
        )
        return showing(
            asking(self.sheet.error(cause, None, "max_qty"), choices), lambda: preview_of(self.sheet)
        )


def _outcome(result: Result) -> str:
    if result.status == "optimal" and result.objective is not None:
        return f" (which gives {number(result.objective)})"
    return " (which leaves no award)" if result.status == "infeasible" else ""
