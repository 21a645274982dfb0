"""From a bid sheet to an award, with the installed command. It tests a wheel, so it needs nothing else."""

import json
import shutil
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path
from tempfile import TemporaryDirectory

SHEET = Path(__file__).parent.resolve() / "cases" / "sheets" / "bids.csv"
COMMAND = shutil.which("coverpack", path=sysconfig.get_path("scripts"))

with TemporaryDirectory() as name:
    folder = Path(name)
    reports = ["-o", "award.html", "-o", "award.xlsx", "-o", "award.json"]
    for arguments in (["solve", SHEET, *reports], ["check", SHEET, "award.xlsx"]):
        subprocess.run([COMMAND, *arguments], cwd=folder, check=True, stdout=subprocess.DEVNULL)
    award = json.loads((folder / "award.json").read_text("utf-8"))
    assert (award["status"], award["objective"]) == ("optimal", 30025)
    assert "North Mill" in (folder / "award.html").read_text("utf-8")
    assert zipfile.is_zipfile(folder / "award.xlsx")
print(f"The award is right, with Python {sys.version.split()[0]} on {sysconfig.get_platform()}.")
