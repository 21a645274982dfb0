"""One view of a text file, a workbook and a data frame: named tables."""

import io
import zipfile
from collections.abc import Iterable
from typing import Any

from coverpack._files import limits, names
from coverpack._files.decoding import decode
from coverpack._files.errors import FileError, quote, some
from coverpack._files.options import Log
from coverpack._files.source import Source, is_frame
from coverpack._tables.delimited import read_delimited
from coverpack._tables.frames import read_frame
from coverpack._tables.header import Meaning
from coverpack._tables.table import Table
from coverpack._tables.workbook import Guard, Workbook


class Book:
    """The tables of a `Source` or a data frame. Anything but a workbook has one, whose name is empty."""

    def __init__(self, source: Source | Any, meaning: Meaning, encoding: str | None, log: Log) -> None:
        self._workbook: Workbook | None = None
        self.visible, self.hidden = [""], list[str]()
        self.faults: dict[str, FileError] = {}
        """Why each sheet that `readable` has passed over cannot be read."""
        if is_frame(source):
            self._only = read_frame(source)
            self.file, self.format = self._only.file, "frame"
        elif source.is_workbook:
            self._workbook = _open_workbook(source)
            self.file, self.format = source.name, self._workbook.format
            self.visible = [name for name, shown in self._workbook.visible.items() if shown]
            self.hidden = [name for name, shown in self._workbook.visible.items() if not shown]
        else:
            self._only = read_delimited(decode(source, encoding, log), source.name, meaning)
            self.file, self.format = source.name, "tsv" if self._only.delimiter == "\t" else "csv"

    @property
    def sheets(self) -> list[str]:
        return self.visible + self.hidden if self._workbook else []

    def find(self, name: str) -> str | None:
        position = names.find(name, self.sheets)
        return None if position is None else self.sheets[position]

    def readable(self, sheets: Iterable[str]) -> list[Table]:
        """For a search through sheets, which a broken one that nobody needs must not stop."""
        tables = []
        for name in (name for name in sheets if name not in self.faults):
            try:
                tables.append(self.table(name))
            except FileError as fault:
                self.faults[name] = fault
        return tables

    def table(self, name: str) -> Table:
        if self._workbook is None:
            if name:
                raise FileError(f"there is no sheet {quote(name)}, as this is not a workbook", self.file)
            return self._only
        if (found := self.find(name)) is None:
            raise FileError(
                f"there is no sheet {quote(name)}; it has {some(map(quote, self.sheets))}", self.file
            )
        return self._workbook.table(found)


def _open_workbook(source: Source) -> Workbook:
    assert isinstance(source.content, bytes)
    with Guard(source.name):
        if not source.content.startswith(b"PK"):
            from coverpack._tables.xls import Xls

            return Xls(source.content, source.name)
        archive = zipfile.ZipFile(io.BytesIO(source.content))
        unpacked = sum(entry.file_size for entry in archive.infolist())
        limits.check_bytes(unpacked, source.name, "the unpacked workbook")
        if "xl/workbook.xml" in archive.namelist():
            from coverpack._tables.xlsx import Xlsx

            return Xlsx(archive, source.content, source.name)
        if "content.xml" in archive.namelist():
            from coverpack._tables.ods import Ods

            return Ods(archive, source.name)
    raise FileError("is not a workbook that can be read; save it as XLSX, XLS, ODS or CSV", source.name)
