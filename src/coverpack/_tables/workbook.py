"""Workbooks of any kind, as one table a sheet."""

from abc import ABC, abstractmethod

from coverpack._files.errors import FileError
from coverpack._tables.sheet_cells import SheetCells
from coverpack._tables.table import Table


class Workbook(ABC):
    """Sheets are read when they are asked for. A subclass fills `visible` and provides `_sheet`."""

    format: str
    visible: dict[str, bool]
    """Whether each sheet is shown, by name."""

    def __init__(self, file: str) -> None:
        self.file = file
        self._tables: dict[str, Table] = {}

    @abstractmethod
    def _sheet(self, name: str) -> SheetCells: ...

    def place(self, name: str) -> str:
        return f"{self.file}, sheet {name!r}" if len(self.visible) > 1 else self.file

    def table(self, name: str) -> Table:
        if name not in self._tables:
            with Guard(self.place(name)):
                cells = self._sheet(name)
            self._tables[name] = cells.table(self.place(name), name)
        return self._tables[name]


class Guard:
    """The libraries raise errors of every type on a damaged file, and a panic in Rust is no `Exception`."""

    def __init__(self, file: str) -> None:
        self._file = file

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if error and not isinstance(error, FileError | ImportError | KeyboardInterrupt | SystemExit):
            raise FileError(
                "the workbook is damaged, cut off or protected by a password", self._file
            ) from error
