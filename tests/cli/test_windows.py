"""What Windows does differently. Other systems imitate it."""

import _thread
import errno
import io
import os
import subprocess
import sys
import threading
from concurrent.futures import Executor, Future
from contextlib import contextmanager
from pathlib import Path

import pytest

import coverpack
from coverpack._cli import solver
from coverpack._files import atomic, system

SHEET = "supplier,price,max,demand\r\nMüller 株,€2,9,5\r\n"


@pytest.fixture(autouse=True)
def _windows(monkeypatch):
    monkeypatch.setattr(system, "IS_WINDOWS", True)
    monkeypatch.setattr(atomic.time, "sleep", lambda seconds: None)


def deny(*_):
    raise PermissionError(errno.EACCES, "Permission denied")


@contextmanager
def locked(name):
    """As by Excel: others can neither open the file nor replace it."""
    if sys.platform == "win32":
        import _winapi

        handle = _winapi.CreateFile(name, _winapi.GENERIC_WRITE, 0, 0, _winapi.OPEN_EXISTING, 0, 0)
        yield
        _winapi.CloseHandle(handle)
        return
    opened, replace = Path.open, Path.replace
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(
            Path, "open", lambda path, *a, **k: (deny if path.name == name else opened)(path, *a, **k)
        )
        patch.setattr(Path, "replace", lambda path, to: (deny if to.name == name else replace)(path, to))
        yield


def test_a_report_that_excel_has_open_is_refused_before_the_solve(run, monkeypatch):
    Path("award.xlsx").write_text("earlier")
    monkeypatch.setattr(solver, "answer_to", lambda *_: pytest.fail("it solved first"))
    with locked("award.xlsx"):
        code, _, err = run("solve", "bids.csv", "-o", "award.xlsx")
    assert code == 2
    assert "award.xlsx: cannot be written" in err
    assert "open in Excel" in err
    assert Path("award.xlsx").read_text() == "earlier"


@pytest.mark.usefixtures("run")
def test_a_file_that_is_opened_while_its_successor_is_written_stays_whole():
    Path("award.csv").write_text("earlier")
    before, writing = set(os.listdir()), atomic.replacing("award.csv")
    writing.__enter__().write_text("later")
    with locked("award.csv"), pytest.raises(coverpack.FileError, match="open in Excel"):
        writing.__exit__(None, None, None)
    assert (Path("award.csv").read_text(), set(os.listdir())) == ("earlier", before)


def test_a_brief_lock_is_waited_out(run, monkeypatch):
    moves = iter([deny, deny, Path.replace])
    monkeypatch.setattr(Path, "replace", lambda *paths: next(moves)(*paths))
    assert run("example", "new.csv").code == 0
    assert run("solve", "new.csv").code == 0


def test_a_locked_sheet_is_named(run):
    with locked("bids.csv"):
        code, _, err = run("solve", "bids.csv")
    assert code == 2
    assert "bids.csv: cannot be read" in err
    assert "open in Excel" in err


def test_a_closed_pipe_is_an_invalid_argument(run, monkeypatch):
    class Closed(io.StringIO):
        def write(self, text):
            raise OSError(errno.EINVAL, "Invalid argument")

    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", Closed())
        assert run("solve", "bids.csv", "--json") == (141, "", "")


@pytest.mark.parametrize(
    ("word", "typed"),
    [
        (r"C:\Tenders\bids.csv", r"C:\Tenders\bids.csv"),
        (r"C:\My Tenders\bids.csv", r'"C:\My Tenders\bids.csv"'),
        ("C:\\My Tenders\\", r'"C:\My Tenders\\"'),
        ("price=R&D", '"price=R&D"'),
        ('6" pipe', '"6"" pipe"'),
        ("", '""'),
    ],
)
def test_suggested_commands_are_quoted_for_cmd(word, typed):
    assert system.command_line(["solve", word]) == f"solve {typed}"


def test_an_old_console_gets_no_colour_codes(run, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.delenv("NO_COLOR", raising=False)
    for is_old in (False, True):
        monkeypatch.setattr("rich.console.detect_legacy_windows", lambda is_old=is_old: is_old)
        assert ("\x1b" in run("solve", "bids.csv").out) != is_old


@pytest.mark.usefixtures("run")
def test_no_file_depends_on_the_code_page():
    """Python is told to fail wherever a file is opened in the system's encoding."""
    folder = Path("Angebote für 株")
    folder.mkdir()
    (folder / "bids.csv").write_bytes(SHEET.encode("utf-16"))
    script = """import sys; from coverpack._cli import main
sheet, award = (sys.argv[1] + name for name in ("/bids.csv", "/award.csv"))
sys.exit(main(["example", "new.csv"]) or main(["export", sheet, "-o", "model.lp"])
    or main(["solve", sheet, "-o", award, "-o", "award.html", "-o", "award.json"])
    or main(["check", sheet, award]))
"""
    strict = ["-X", "warn_default_encoding", "-W", "error::EncodingWarning"]
    done = subprocess.run(
        [sys.executable, *strict, "-c", script, folder],
        env=os.environ | {"PYTHONIOENCODING": "cp437"},
        capture_output=True,
        timeout=120,
    )
    assert done.returncode == 0, done.stderr
    assert "Müller \\u682a" in done.stdout.decode("cp437")
    assert "Müller 株" in (folder / "award.csv").read_text("utf-8-sig")
    assert b"\r" not in Path("model.lp").read_bytes()


def test_ctrl_c_that_wakes_no_wait_still_ends_a_batch(clean):
    """Like Ctrl-C on Windows, `interrupt_main` only sets a flag."""

    class Stalled(Executor):
        def submit(self, *_):
            return Future()

    with pytest.raises(coverpack.BatchInterrupted):
        coverpack.solve_many(
            [clean],
            executor=Stalled(),
            progress=lambda *_: threading.Timer(0.1, _thread.interrupt_main).start(),
        )
