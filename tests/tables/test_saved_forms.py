"""A sheet as people save it gives the same problem as the clean one."""

import gzip
import io
import re
import unicodedata

import pytest

import coverpack
from coverpack._load import load

HEADER = "supplier,product,unit_price,min_qty,max_qty,fixed_cost,demand\n"


def european(text, delimiter=";"):
    return text.replace(",", delimiter).replace(".", ",")


def grouped(text, sign, quotes=""):
    return re.sub(r"\b(\d+)(\d{3})\b([.,]50\b)?", rf"{quotes}\1{sign}\2\3{quotes}", text)


def once(text, column, by):
    """Blank a column on all but the first row of each name."""
    seen, lines = set(), []
    for cells in (line.split(",") for line in text.splitlines()):
        if cells[by] in seen:
            cells[column] = ""
        lines.append(",".join(cells) + "\n")
        seen.add(cells[by] or None)
    return "".join(lines)


def before_hill(text, rows):
    return text.replace("Hill Dairy", rows + "Hill Dairy")


FORMS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "windows line ends": lambda text: text.replace("\n", "\r\n"),
    "old mac line ends": lambda text: text.replace("\n", "\r"),
    "no last line end": lambda text: text.rstrip(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "semicolons": lambda text: text.replace(",", ";"),
    "tabs": lambda text: text.replace(",", "\t"),
    "bars": lambda text: text.replace(",", " | "),
    "sep line": lambda text: "sep=~\n" + text.replace(",", "~"),
    "quotes and spaces": lambda text: re.sub(r"[^,\n]+", r' "\g<0>" ', text),
    "decimal commas": european,
    "decimal commas and tabs": lambda text: european(text, "\t"),
    "quoted decimal commas": lambda text: re.sub(r"(\d+)\.(\d+)", r'"\1,\2"', text),
    "thousands commas": lambda text: grouped(text, ",", '"'),
    "thousands points": lambda text: grouped(european(text), "."),
    "thousands spaces": lambda text: grouped(european(text), "\u202f"),
    "thousands apostrophes": lambda text: grouped(text, "'"),
    "currency before": lambda text: re.sub(r"\d+\.\d+", r"$\g<0>", text),
    "currency after": lambda text: re.sub(r"\d+,\d+", r"\g<0> €", european(text)),
    "currency as sign and code": lambda text: text.replace("0.82", "€0.82").replace("0.79", "EUR 0.79"),
    "units in cells": lambda text: text.replace("9000", "9000 kg").replace("0.82", "0.82/kg"),
    "full-width digits": lambda text: re.sub(r"[\d.]", lambda sign: chr(ord(sign[0]) + 0xFEE0), text),
    "numbers kept as text": lambda text: text.replace("0.82", "'0.82").replace("9000", '="9000"'),
    "exponents": lambda text: text.replace("14000", "1.4E+04"),
    "float noise": lambda text: text.replace("0.82", "0.8200000000000001").replace(
        "9000", "8999.999999999998"
    ),
    "title rows": lambda text: "Tender 2031, second round\nCurrency:,EUR\n\n" + text,
    "title with commas above semicolons": lambda text: "a, b\nc, d\ne, f\n" + european(text),
    "units row": lambda text: text.replace(HEADER, HEADER + ",,EUR/kg,kg,kg,EUR,kg\n"),
    "repeated header": lambda text: before_hill(text, "\n" + HEADER.upper()),
    "repeated title": lambda text: "Tender\n" + before_hill(text, "Tender\n" + HEADER),
    "header in two rows": lambda text: text.replace(
        HEADER, "supplier,product,unit_price,Quantity,,fixed_cost,demand\n,,,min,max,,\n"
    ),
    "blank rows": lambda text: "\n\n" + text.replace("\n", "\n,,,,,,\n \n"),
    "totals row": lambda text: text + "Total,,29.64,20600,65150,13501,87200\n",
    "totals row with no label": lambda text: text + ",,,20600,65150,,\n",
    "subtotals": lambda text: (
        before_hill(text, "River Foods Total,,7.19,6400,12900,,\n") + "Grand total:,,,,9,,\n"
    ),
    "trailing separators": lambda text: text.replace("\n", ",,\n"),
    "trailing separators on some rows": lambda text: text.replace("6500\n", "6500,\n"),
    "leading blank column": lambda text: re.sub(r"(?m)^(?=.)", ",", text),
    "names in another case": lambda text: text.replace("North Mill,sugar", "NORTH MILL,sugar"),
    "names with other spacing": lambda text: text.replace(
        "North Mill,sugar", " North\xa0 Mill\u200b, sugar "
    ),
    "names with a full stop": lambda text: text.replace("Foods,butter", "Foods.,butter"),
    "amounts given once": lambda text: once(once(text, 5, by=0), 6, by=1),
    "a row for a demand": lambda text: text.replace(",1300", ",") + ",butter,,,,,1300\n",
    "a row for a fixed cost": lambda text: text.replace(",1750,", ",,") + "Plains Grain,,,,,1750,\n",
    "blank minimums": lambda text: text.replace(",0,", ",,"),
    "a dash for no minimum": lambda text: text.replace(",0,", ",-,"),
    "a column of notes": lambda text: text.replace("demand\n", "demand,Notes\n").replace(
        "0\n", '0,"Total of 1,200; see\nthe ""terms"""\n'
    ),
    "columns in another order": lambda text: "".join(
        ",".join(r.split(",")[::-1]) + "\n" for r in text.splitlines()
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_form_reads_as_the_clean_sheet_with_no_warning(form, text, clean, loaded):
    found = loaded(FORMS[form](text))
    assert (found.problem, found.warnings) == (clean, ())


@pytest.mark.parametrize(
    ("change", "warning"),
    [
        (lambda text: once(text, 0, by=0), "blank supplier is read as the one above it, in rows 3, 5"),
        (lambda text: text + text.splitlines()[1] + "\n", "counts once: row 14"),
        (lambda text: text + "\nPrepared by,Purchasing\n", "skipped row 15"),
        (lambda text: before_hill(text, "Dairies\n"), "skipped row 6 as a remark: 'Dairies'"),
        (lambda text: text + "Hill Dairy,flour,no bid,,,800,14000\n", "no bid is read from row 14"),
        (lambda text: text + "New Firm,flour,n/a,n/a,tbd,,\n", "no bid is read from row 14"),
        (lambda text: "Lost,flour,1,2,3,4,5\n" + text, "above the header are not read, in row 1"),
    ],
)
def test_form_reads_as_the_clean_sheet_with_a_warning(change, warning, text, clean, loaded):
    found = loaded(change(text))
    assert found.problem == clean
    assert [warning in line for line in found.warnings] == [True]


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp1252", "Müller & Söhne"),
        ("cp1250", "Młyny Gdańskie Spółka"),
        ("cp1251", "Северная мельница"),
        ("cp932", "北日本製粉株式会社"),
        ("gbk", "北方面粉有限公司"),
        ("cp949", "대한제분 주식회사"),
    ],
)
def test_legacy_code_pages_keep_the_numbers_and_warn_with_a_sample(encoding, name, text, clean, loaded):
    content = text.replace("North Mill", name).encode(encoding)
    guessed = loaded(content)
    assert guessed.problem.replace(items=clean.items) == clean
    assert guessed.problem.items[0] == name
    assert "--encoding" in guessed.warnings[0]
    told = loaded(content, encoding=encoding)
    assert (told.problem.items[0], told.warnings) == (name, ())


def test_unicode_forms_of_a_name_are_one_name(text, loaded):
    decomposed = unicodedata.normalize("NFD", "Café")
    found = loaded(text.replace("North Mill", "Café", 1).replace("North Mill", decomposed))
    assert found.problem.items[:2] == ("Café", "River Foods")


@pytest.mark.parametrize("word", ["", "unlimited", "No limit", "inf", "∞"])
def test_a_blank_maximum_is_no_limit(word, text, loaded):
    found = loaded(text.replace(",9000,", f",{word},"))
    assert (found.problem.upper[0, 0], found.warnings) == (float("inf"), ())


def test_a_vague_maximum_is_no_limit_with_a_warning(text, loaded):
    assert (
        "'n/a' under 'max_qty' is read as no limit, in row 2"
        in loaded(text.replace("9000", "n/a")).warnings[0]
    )


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("(1,200.50)", -1200.5),
        ("\u22123.5", -3.5),
        ("-$3", -3),
        ("3.50-", -3.5),
        ("1,23,456.5", 123456.5),
        ("Rs.50", 50),
        (".5", 0.5),
        ("$ -", 0),
        ("١٢", 12),
        ("CHF 1'200.-", 1200),
        ("0.30000000000000004", 0.3),
        ("0.09999999999999432", 0.1),
        ("8.073244422742393", 8.073244422742393),
        ("1000000000000.05", 1000000000000.05),
    ],
)
def test_ways_to_write_a_number(cell, value, loaded):
    assert loaded(f'price,max\n"{cell}",5\n', demand=1).problem.unit[0, 0] == value


def test_a_firm_called_total_is_a_bidder(loaded):
    found = loaded("supplier,product,price\nShell,fuel,2\nTotal,fuel,1\nTotal Foods,fuel,3\n", demand=1)
    assert found.problem.items == ("Shell", "Total", "Total Foods")


def test_a_total_with_one_name_column_is_told_by_its_sum(loaded):
    found = loaded("item,value,weight\na,1,2\nb,3,4\nTotal,4,6\n", capacity=5)
    assert found.problem.items == ("a", "b")
    assert "Skipped row 4: totals." in found.notes


def test_streams_and_standard_input(text, clean, monkeypatch):
    assert coverpack.read(io.StringIO(text)) == coverpack.read(io.BytesIO(text.encode())) == clean
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(text.encode("utf-16"))))
    found = load("-")
    assert (found.problem, found.paths) == (clean, ())
