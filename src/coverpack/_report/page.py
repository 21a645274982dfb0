"""Reports as HTML: a page in one file, with no script, and a fragment for notebooks."""

import jinja2

from coverpack._report.charts import charts
from coverpack._report.report import Report

_MOST_PAGE_ROWS, _MOST_NOTEBOOK_ROWS = 10_000, 15

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("coverpack._report"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def page(report: Report) -> str:
    return _TEMPLATES.get_template("page.html").render(
        report=report,
        tables=[table.shortened(_MOST_PAGE_ROWS) for table in report.tables],
        terms=[table.shortened(_MOST_PAGE_ROWS) for table in report.terms],
        faults=report.faults[:_MOST_PAGE_ROWS],
        charts=[] if report.ledger is None else charts(report.ledger),
    )


def fragment(report: Report) -> str:
    tables = [table.shortened(_MOST_NOTEBOOK_ROWS) for table in [*report.tables[::2], *report.terms]]
    return _TEMPLATES.get_template("notebook.html").render(report=report, tables=tables)
