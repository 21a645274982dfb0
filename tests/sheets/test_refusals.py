"""What is wrong or ambiguous is refused with its file, row, column and cause."""

import gzip
import io
import pickle

import pytest

import coverpack
from coverpack._files import limits


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.82", "#DIV/0!", "row 2, column 'unit_price': the cell holds the error #DIV/0!"),
        ("9000", "#N/A", "row 2, column 'max_qty': the cell holds the error #N/A"),
        ("Hill Dairy", "#REF!", "row 6, column 'supplier': the cell holds the error #REF!"),
        ("0.82", "", "row 2, column 'unit_price': the price is missing"),
        ("0.82", "NaN", "row 2, column 'unit_price': the price is missing"),
        ("0.82", "about 1", "row 2, column 'unit_price': 'about 1' is not a number"),
        ("0.82", "inf", "row 2, column 'unit_price': 'inf' is not a number"),
        ("0.82", "5%", "row 2, column 'unit_price': '5%' is a percentage"),
        ("0.82", "=A1*2", "row 2, column 'unit_price': '=A1*2' is a formula"),
        ("1.15", "1.2.2031", "row 3, column 'unit_price': '1.2.2031' is a date"),
        ("1.15", "15-Jan", "row 3, column 'unit_price': '15-Jan' is a date"),
        ("9000", "9k", "row 2, column 'max_qty': '9k' is not a number"),
        ("9000", "1.5M", "row 2, column 'max_qty': '1.5M' is not a number"),
        ("9000", "100-200", "row 2, column 'max_qty': '100-200' is not a number"),
        ("9000", "90 00", "row 2, column 'max_qty': '90 00' is not a number"),
        ("9000", "1e999", "row 2, column 'max_qty': '1e999' is past the limit"),
        ("9000", "-9000", "row 2, column 'max_qty': -9,000 is negative"),
        ("9000", "1999", "row 2, column 'min_qty': the minimum 2,000 is above the maximum 1,999"),
        (",2000", ",$2000", "row 2, column 'min_qty': a quantity is needed, not an amount in $"),
        (
            "1.15",
            '"1,15"',
            "row 3, column 'unit_price': '1,15' does not fit the decimal point of '0.82' in row 2",
        ),
        (
            "4000,1200",
            "4000,1250",
            "row 3, column 'fixed_cost': two fixed costs for North Mill: 1,250 here, but 1,200",
        ),
        (
            "800,1300",
            "800,1400",
            "row 6, column 'demand': two demands for butter: 1,400 here, but 1,300 in row 5",
        ),
        ("Hill Dairy", "", "row 6, column 'supplier': the supplier is missing"),
        ("Dairy,butter", "Dairy,", "row 6, column 'product': the product is missing"),
        (
            "Hill Dairy",
            ",salt,,,,,40\nHill Dairy",
            "row 6, column 'product': 'salt' has a demand of 40 but no bids",
        ),
        (
            "butter,6.10,500,1000,800,1300",
            "salt,1,,,800,n/a",
            "row 6, column 'demand': there is no demand for 'salt'",
        ),
        ("9000", "9,000", "row 2: the row has 8 cells, but the header has 7"),
        ("Hill Dairy", '"Hill Dairy', "row 6: a quote is not closed"),
        ("Hill Dairy", '"Hill" Dairy', "row 6: a quote is out of place"),
        ("Hill Dairy", "Hill\0Dairy", "row 6: there is a zero byte"),
        (
            "sugar,1.15,1500,4000,1200,6500",
            "flour,0.9,2000,9000,,",
            "row 3: North Mill, flour is also in row 2",
        ),
        ("unit_price", "Price per 100", "column 'Price per 100': the header says 'per 100'"),
        ("fixed_cost", "Fixed cost (k€)", "column 'Fixed cost (k€)': the header says 'k€'"),
        ("min_qty,max_qty", "Min (kg),Max (t)", "column 'Max (t)': mixed units: t here, but kg"),
        (
            "max_qty,fixed_cost,demand",
            "Max per month,fixed,Annual demand",
            "column 'Annual demand': mixed periods",
        ),
    ],
)
def test_the_message_has_the_place_and_the_cause(old, new, message, text, refusal):
    assert f"bids.csv, {message}" in refusal(text.replace(old, new, 1))


@pytest.mark.parametrize(
    "content",
    [
        "price,max\n$1,5\n€2,5\n",
        "price,max\n$1,5\nC$2,5\n",
        "price (USD),max\n1,5\n£2,5\n",
        "price,currency\n1,EUR\n2,USD\n",
        "price,fixed\n€1,\n2,5 GBP\n",
    ],
)
def test_mixed_currencies(content, refusal):
    message = refusal(content, demand=1)
    assert "row 3" in message
    assert "mixed currencies" in message


def test_a_header_says_which_dollar_is_meant(loaded):
    assert loaded("price (CAD),max\n$1,5\n", demand=1).currency == "CAD"


def test_units_are_compared_within_a_product(loaded, refusal):
    sheet = "product,price,uom,demand\nflour,1,kg,5\nmilk,2,l,5\n"
    assert loaded(sheet).problem.shape == (2, 2)
    assert "row 4, column 'uom': mixed units for flour: t here, but kg" in refusal(
        sheet + "flour,900,tonne,5\n"
    )


@pytest.mark.parametrize(
    ("content", "point", "comma"),
    [
        ('price,max\n3,"1,200"\n', 1200, 1.2),
        ("price;max\n3;1,200\n", 1200, 1.2),
        ("price;max\n3;1.200\n", 1.2, 1200),
    ],
)
def test_a_number_that_the_file_does_not_settle(content, point, comma, loaded, refusal):
    assert "row 2, column 'max': '1" in refusal(content, demand=1)
    assert "is ambiguous" in refusal(content, demand=1)
    assert loaded(content, demand=1, decimal=".").problem.upper[0, 0] == point
    assert loaded(content, demand=1, decimal=",").problem.upper[0, 0] == comma


def test_a_separator_is_noticed_when_it_only_fills_an_unused_last_column(refusal):
    assert "row 3: the row has 4 cells" in refusal("price,max,notes\n1,900,\n2,1,200,\n3,900,\n", demand=1)


def test_a_sheet_that_is_cut_off_within_a_row(text, refusal):
    for end in ("Plains Gr", "Plains Grain,sugar,1.32,2500,70"):
        assert "row 13: the last row has" in refusal(text[: text.rindex("Plains")] + end)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "the file is empty"),
        (b"\xef\xbb\xbf \r\n", "the file is empty"),
        (",,,\n,,,\n", "the file is empty"),
        ("supplier,price\n", "there are no bids under the header"),
        ("Dear all,\nplease find our offer attached.\n", "not a format that coverpack reads"),
        ("product,North Mill,River Foods\nflour,0.82,0.79\n", "there is no demand"),
        ("supplier,price,demand\na,1,5\nb,,\n", "row 3, column 'price': the price is missing"),
        ("supplier,price\na,1\n", "If it is not in the sheet:\n    --demand AMOUNT"),
        ("supplier,Tarif,fixed,demand\na,1,2,3\n", "no column is known as the price"),
        (
            "price,unit cost,unit price,demand\n1,2,3,4\n",
            "both 'unit cost' and 'unit price' could be the unit_price",
        ),
        ("price,demand\n-1,5\n", "row 2, column 'price': each unit pays and there is no maximum"),
        ("<html><table></table></html>", "is a web page or XML"),
        (b"%PDF-1.7", "it is a PDF document"),
        (bytes(range(256)), "neither text nor a workbook"),
        (b"PK\x03\x04 cut", "the workbook is damaged"),
        (b"\xd0\xcf\x11\xe0 cut", "the workbook is damaged"),
        (gzip.compress(b"price\n1\n", mtime=0)[:-5], "damaged or cut off"),
        ("price,note\n1,Müller\n2,Söhne\n".encode() + b"3,\xc3", "row 4: the text is not valid utf-8"),
    ],
)
def test_files_that_hold_no_problem(content, message, refusal):
    assert message in refusal(content)


def test_missing_files_and_folders(tmp_path, refusal):
    assert refusal(tmp_path / "none.csv").endswith("none.csv: no such file")
    assert refusal(tmp_path).endswith("is a folder, not a file")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (dict(format="parquet"), "format must be one of"),
        (dict(index=-1), "index must be a whole number"),
        (dict(index=1), "no problem at index 1"),
        (dict(sense="up"), "sense must be one of"),
        (dict(encoding="rot13"), "encoding must be a name"),
        (dict(columns={"unit_prise": "x"}), "did you mean 'unit_price'"),
        (dict(columns={"unit_price": "unit_prise"}), "no column is called 'unit_prise'; did you mean"),
        (dict(where="a=b"), "where must be a dict"),
        (dict(sheet="Bids"), "not a workbook"),
        (dict(demand={"flour": -1}), "cannot be negative"),
        (dict(demand={"flour": "14,000"}), "is ambiguous"),
        (dict(demand={"flour": ""}), "demand of flour"),
        (dict(demand={"flour": 1, "Flour": 2}), "repeats the name"),
        (dict(demand=[1, 2, 3]), "must be a number, a dict by name or a table"),
        (dict(demand={"flour": "14 t"}), "must be a plain number"),
        (dict(problem="selection", max_per_item=2), "for an assignment"),
        (dict(demand="lots"), "is not an amount or a file that exists"),
    ],
)
def test_bad_options(options, message, text):
    with pytest.raises(ValueError, match=message):
        coverpack.read(io.StringIO(text), **options)


def test_python_users_are_shown_keywords_and_warned(text):
    with pytest.raises(coverpack.FileError, match="demand='AMOUNT'"):
        coverpack.read(io.StringIO("supplier,price\na,1\n"))
    with pytest.warns(UserWarning, match="Freight") as caught:
        coverpack.read(io.StringIO("price,max,Freight\n1,2,3\n"), demand=1)
    assert caught[0].filename == __file__


def test_an_error_keeps_its_place_when_pickled():
    error = pickle.loads(pickle.dumps(coverpack.FileError("wrong", "a.csv", 3, "price")))
    assert (str(error), error.row, error.column) == ("a.csv, row 3, column 'price': wrong", 3, "price")


def test_size_limits_hold_for_files_streams_and_archives(text, refusal, workbook, monkeypatch):
    book = workbook("xlsx", {"Bids": [["x" * 30_000]]})
    monkeypatch.setattr(limits, "FILE_BYTES", 20_000)
    assert "the file is past the limit of 20,000 bytes" in refusal(text * 50)
    assert "the file is past the limit" in refusal(io.StringIO(text * 50))
    assert "the unpacked file is past the limit" in refusal(gzip.compress(text.encode() * 50))
    assert "the unpacked workbook is past the limit" in refusal(book)


def test_a_short_sheet_cannot_claim_a_huge_problem(refusal):
    sheet = "job,agent,cost,capacity\n" + "".join(f"s{k},p{k},1,1\n" for k in range(8000))
    assert "8,000 items times 8,000 dimensions is past the limit" in refusal(sheet)
    assert "columns are past the limit" in refusal("price,max" + "," * 20_000 + "\n1,2\n")
