"""How `make site` builds the manual. The pages are the repository's own, and README.md is the first."""

import re
import shutil
import sys
import tomllib
from pathlib import Path
from typing import Any
from unittest.mock import MagicMock

from numpy.typing import ArrayLike
from sphinx.application import Sphinx
from sphinx.util.typing import stringify_annotation

HERE = Path(__file__).parent
ROOT = HERE.parent.parent
sys.path.insert(0, str(ROOT / "src"))

# Nothing has to be compiled. Sphinx's own mocks would not do, as they fail in an annotation with a |.
sys.modules["coverpack._core"] = MagicMock()

project = "coverpack"
release = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]

root_doc = "README"
include_patterns = ["README.md", "CONTRIBUTING.md", "docs/**"]
myst_heading_anchors = 4
highlight_language = "text"
smartquotes = False  # which would turn the -- of an option into a dash

autodoc_mock_imports = ["cvxpy", "pulp", "pyomo"]
autodoc_default_options = {"members": True}
autodoc_member_order = "bysource"
autodoc_inherit_docstrings = False
add_module_names = False
default_role = "literal"
napoleon_google_docstring = False
napoleon_attr_annotations = False
napoleon_custom_sections = [("Attributes", "params_style")]
napoleon_use_param = False
napoleon_use_rtype = False
maximum_signature_line_length = 100
python_use_unqualified_type_names = True

html_theme = "furo"
html_title = f"coverpack {release}"
html_show_copyright = False
html_copy_source = False
html_static_path = ["style.css"]
html_css_files = ["style.css"]

# The pages of docs/. The dots stand for those that are not named.
SIDEBAR = {
    "Start": "install buyers examples library models",
    "Reference": "command-line sheets terms-and-rules files numbers formulations site/api glossary",
    "How it works": "performance engine ... paper corrections ../CONTRIBUTING",
}


def add_sidebar(app: Sphinx, page: str, source: list[str]) -> None:
    """It hangs on the first page, but is kept out of README.md, which is also read as it is."""
    if page != root_doc:
        return
    listed = {name for names in SIDEBAR.values() for name in names.split()}
    rest = " ".join(sorted({path.stem for path in HERE.parent.glob("*.md")} - listed))
    for caption, names in SIDEBAR.items():
        pages = "\n".join(f"docs/{name}" for name in names.replace("...", rest).split())
        source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{pages}\n```\n"


def shorten_types(app: Sphinx, *details: Any) -> tuple[str | None, str | None]:
    """Python spells out numpy's aliases, and the private modules that public classes live in."""

    def short(text: str) -> str:
        text = text.replace(stringify_annotation(ArrayLike, "smart"), "ArrayLike")
        text = re.sub(r"~numpy\.ndarray\[tuple\[[^]]*\], ~numpy\.dtype\[([^]]*)\]\]", r"NDArray[\1]", text)
        return re.sub(r"coverpack(\.formulations|\.approximation)?(\._\w+(\.[a-z_]+)*)", r"coverpack\1", text)

    *_, signature, returned = details
    return signature and short(signature), returned and short(returned)


def add_index(app: Sphinx, error: Exception | None) -> None:
    if error is None:
        shutil.copyfile(app.outdir / f"{root_doc}.html", app.outdir / "index.html")


def setup(app: Sphinx) -> None:
    app.connect("source-read", add_sidebar)
    app.connect("autodoc-process-signature", shorten_types)
    app.connect("build-finished", add_index)
