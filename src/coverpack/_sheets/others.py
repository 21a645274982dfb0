"""The tables besides the bids: those in the same sheet, the other sheets, and the files that options name."""

import io
import os
import reprlib
from typing import Any

from coverpack._files import names
from coverpack._files.errors import FileError, quote, some
from coverpack._files.options import Log, Options
from coverpack._files.source import Source, is_frame, open_source
from coverpack._sheets.columns import vocabulary
from coverpack._tables.book import Book
from coverpack._tables.header import Meaning
from coverpack._tables.screen import table_screen
from coverpack._tables.table import Table


class Others:
    """Keeps count of the tables that are put to use, so that the rest can be reported."""

    def __init__(
        self,
        book: Book,
        bids: list[Table],
        sections: list[Table],
        meaning: Meaning,
        options: Options,
        log: Log,
    ) -> None:
        self.book, self.bids, self.meaning, self.options, self._log = book, bids, meaning, options, log
        self._sections = sections
        self._used = set(bids)
        self._sheets = [name for name in book.visible if all(name != table.sheet for table in bids)]

    def tables(self) -> list[Table]:
        """Those within the file, except for hidden and broken sheets."""
        return [*self._sections, *self.book.readable(self._sheets)]

    def use(self, table: Table) -> Table:
        self._used.add(table)
        return table

    def called(self, name: str) -> Table | None:
        """The visible sheet with this name, or the table with this title."""
        sheet = self.book.find(name)
        if sheet in self._sheets:
            return self.use(self.book.table(sheet))
        return next((self.use(t) for t in self._sections if names.key(t.sheet) == names.key(name)), None)

    def source(self, keyword: str, given: Any, besides: str = "") -> Table | Source | Any:
        """What an option names: a sheet, a file or a data frame. `besides` is what else it may be."""
        if isinstance(given, str) and self.book.find(given):
            return self.use(self.book.table(given))
        if is_frame(given):
            return given
        if not isinstance(given, str | os.PathLike | io.IOBase):
            raise ValueError(f"{keyword} must be a sheet, a file or a data frame, not {reprlib.repr(given)}")
        if (
            not isinstance(given, io.IOBase)
            and given != "-"
            and not os.path.exists(os.path.expanduser(given))
        ):
            sheets = f"a sheet of the workbook ({some(map(quote, self.book.sheets))})" * bool(
                self.book.sheets
            )
            kinds = ", ".join(filter(None, (besides, sheets)))
            cause = f"the {keyword} {quote(given)} is not {kinds}{' or ' * bool(kinds)}a file that exists"
            raise FileError(cause, self.book.file)
        return open_source(given, self._log, table_screen(self.meaning, self.options.encoding))

    def book_of(self, source: Source | Any) -> Book:
        return Book(source, self.meaning, self.options.encoding, self._log)

    def table(self, name: str, source: Table | Source | Any) -> Table:
        """Of a workbook with several sheets, the one with this name."""
        if isinstance(source, Table):
            return source
        book = self.book_of(source)
        return book.table(book.visible[0] if len(book.visible) == 1 else name)

    def _is_waived(self, name: str) -> bool:
        given = {"rules": self.options.limits, "rebates": self.options.rebates}.get(names.key(name))
        return isinstance(given, str) and not given

    def report_unused(self, log: Log) -> None:
        book = self.book
        log.warnings += [f"{fault}; the sheet is ignored" for fault in book.faults.values()]
        for table in self._sections:
            if table not in self._used and not self._is_waived(table.sheet):
                rows = table.places(table.filled_counts() > 0)
                log.warnings.append(f"{table.file}: skipped another table, in {rows}")
        used = {table.sheet for table in self._used.difference(self._sections)}
        if sheets := [name for name in book.sheets if name not in used]:
            labels = (quote(name) + " (hidden)" * (name in book.hidden) for name in sheets)
            log.notes.append(f"Sheets ignored: {some(labels)}.")
        if suspect := [quote(name) for name in sheets if _may_matter(name) and not self._is_waived(name)]:
            log.warnings.append(
                f"{book.file}: ignored a sheet that may hold costs or limits: {some(suspect)}"
            )


def _may_matter(sheet: str) -> bool:
    return names.key(sheet) == "rules" or vocabulary.looks_like_cost_or_limit(sheet)
