"""An oversized file is refused before it is in memory."""

import csv
import gzip
import io
import random
import sys
import tracemalloc

import pytest

import coverpack
from coverpack._files import limits, source
from coverpack._tables.screen import check_size

MB = 2**20


def refusal_and_peak(given, **options):
    tracemalloc.start()
    try:
        with pytest.raises(coverpack.FileError) as caught:
            coverpack.read(given, **options)
        return str(caught.value), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


class Endless(io.RawIOBase):
    def read(self, size):
        return b"1,2\n" * (size // 4)


def test_standard_input_and_gzip(monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 64 * MB)
    monkeypatch.setattr(sys, "stdin", Endless())
    for given in ("-", io.BytesIO(gzip.compress(b"1,2\n" * (MB // 4)) * 65)):
        message, peak = refusal_and_peak(given)
        assert "file is past the limit" in message
        assert peak < 16 * MB


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (b"a,1\n", "cells"),
        (b'"a,",1\r\n', "cells"),
        (b"1,1,", "columns are past"),
        (b"text", "a cell is past"),
    ],
)
@pytest.mark.parametrize("role", ["bids", "demand"])
def test_a_csv_file(row, cause, role, tmp_path, monkeypatch, text):
    monkeypatch.setattr(limits, "TABLE_CELLS", 100_000)
    path = tmp_path / "large.csv"
    path.write_bytes(b"supplier,price\n" + row * (48 * MB // len(row)))
    message, peak = (
        refusal_and_peak(path) if role == "bids" else refusal_and_peak(io.StringIO(text), demand=path)
    )
    path.unlink()
    assert cause in message
    assert peak < 40 * MB


@pytest.mark.parametrize("seed", range(60))
def test_the_count_is_that_of_the_csv_module(seed, monkeypatch):
    rng, seen = random.Random(seed), []
    cells = ["", "1", '5" pipe', '"a;b"', ' "a\n;\n"', '"say ""x"";"', '""', "é"]
    text = "".join(";".join(rng.choices(cells, k=rng.randint(2, 6))) + "\n" for _ in range(8))
    rows = list(csv.reader(io.StringIO(text), delimiter=";", skipinitialspace=True))
    monkeypatch.setattr(limits, "check_table", lambda *size: seen.append(size))
    step = rng.randint(1, 30)
    check_size([text[k : k + step] for k in range(0, len(text), step)], ";", "file")
    assert seen[-1] == (len(rows), max(map(len, rows)), "file")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_screened_file_is_read_as_any_other(text, encoding, monkeypatch):
    expected = coverpack.read(io.StringIO(text))
    monkeypatch.setattr(source, "_SMALL", 10)
    for given in (io.StringIO(text), io.BytesIO(gzip.compress(text.encode(encoding)))):
        assert coverpack.read(given) == expected
    monkeypatch.setattr(limits, "TABLE_COLUMNS", 2)
    assert coverpack.read(io.StringIO('{"upper": [1, 2, 3, 4], "demand": 1}')).shape == (4, 1)
