"""Problems written out as a modeller would, in many styles, and saved by HiGHS, PuLP or Pyomo."""

import math
from dataclasses import dataclass, field, replace

import highspy
import numpy as np
import pytest
from enumeration import windows

import coverpack
from coverpack._linear.model import Matrix, UserModel

INF = math.inf


@dataclass
class Column:
    lower: float = 0
    upper: float = INF
    value: float = 0
    integer: bool = False
    semi: bool = False


@dataclass
class Row:
    terms: dict
    lower: float = -INF
    upper: float = INF


@dataclass
class Draft:
    maximise: bool = False
    constant: float = 0
    columns: dict = field(default_factory=dict)
    rows: dict = field(default_factory=dict)

    def column(self, name, *arguments, **keywords):
        self.columns[name] = Column(*map(float, arguments), **keywords)
        return name

    def binary(self, name, value=0):
        return self.column(name, 0, 1, value, integer=True)

    def row(self, name, terms, lower=-INF, upper=INF):
        self.rows[name] = Row({key: float(a) for key, a in terms.items() if a}, float(lower), float(upper))


def draft_of(problem, rng):
    """The textbook model, with each part in one of the ways that people write it."""
    n, m = problem.shape
    draft, totals = Draft(problem.maximise), [{} for _ in range(m)]
    by_cell = isinstance(problem, coverpack.Assignment)
    switch = {
        index: draft.binary("y_" + "_".join(map(str, index)), value)
        for index, value in np.ndenumerate(problem.fixed)
    }
    for i, j in np.ndindex(n, m):
        y, choices = switch[(i, j) if by_cell else (i,)], windows(problem, i, j)
        optional = (0, 0, 0, 0) in choices
        choices = [choice for choice in choices if choice != (0, 0, 0, 0)]
        if len(choices) == 1 and not optional:
            totals[j] |= _window(draft, f"{i}_{j}", y, choices[0], rng)
            continue
        gates = [draft.binary(f"w_{i}_{j}_{k}", choice[3]) for k, choice in enumerate(choices)]
        for k, choice in enumerate(choices):
            totals[j] |= _window(draft, f"{i}_{j}_{k}", gates[k], choice, rng, styles=2)
        if optional and gates and rng.random() < 0.5:
            draft.row(f"one_{i}_{j}", dict.fromkeys(gates, 1), upper=1)
            draft.row(f"needs_{i}_{j}", dict.fromkeys(gates, 1) | {y: -10}, upper=0)
        else:
            draft.row(f"one_{i}_{j}", dict.fromkeys(gates, 1) | {y: -1}, -INF if optional else 0, 0)
    for j, terms in enumerate(totals):
        demand = -INF if problem.demand is None else problem.demand[j]
        draft.row(f"total_{j}", terms, demand, INF if problem.capacity is None else problem.capacity[j])
    if by_cell:
        for i in range(n):
            terms = {switch[i, j]: 1 for j in range(m)}
            draft.row(f"item_{i}", terms, problem.min_per_item[i], problem.max_per_item[i])
        return draft
    if problem.min_selected is not None or problem.max_selected is not None:
        most = INF if problem.max_selected is None else problem.max_selected
        draft.row("count", dict.fromkeys(switch.values(), 1), problem.min_selected or 0, most)
    for i, state in [(i, 1) for i in problem.required] + [(i, 0) for i in problem.excluded]:
        if rng.random() < 0.5:
            draft.row(f"fix_{i}", {switch[i,]: 1}, state, state)
        else:
            draft.columns[switch[i,]].lower = draft.columns[switch[i,]].upper = state
    return draft


def _window(draft, tag, gate, window, rng, styles=5):
    """Add a quantity that `gate` opens, and give its terms in the total."""
    lower, upper, unit, _ = window
    style = rng.integers(styles)
    if style == 2:  # the minimum, plus the amount above it
        draft.columns[gate].value = round(draft.columns[gate].value + float(unit * lower), 9)
        if lower == upper:
            return {gate: lower}
        x = draft.column(f"x_{tag}", 0, INF, unit)
        draft.row(f"room_{tag}", {x: 1, gate: lower - upper}, upper=0)
        return {gate: lower, x: 1}
    x = draft.column(f"x_{tag}", 0, upper if style in (1, 3) else INF, unit)
    if style == 3:  # the bound holds the maximum, and the rows use a big M
        draft.row(f"most_{tag}", {x: 1, gate: -2000}, upper=0)
        draft.row(f"least_{tag}", {x: 1, gate: -2000}, lower=lower - 2000)
    elif lower == upper and style:
        draft.row(f"all_{tag}", {x: 1, gate: -upper}, 0, 0)
    else:
        draft.row(f"most_{tag}", {x: 1, gate: -upper}, upper=0)
        draft.row(f"least_{tag}", {x: 1, gate: -lower}, lower=0)
    return {x: 1}


def disguised(draft, rng):
    """The same model with its ranges split, its rows scaled and turned, and everything shuffled."""
    rows = {}
    for name, row in draft.rows.items():
        halves = {name: row}
        if row.lower > -INF and row.upper < INF and (row.lower != row.upper or rng.random() < 0.3):
            halves = {f"{name}_from": replace(row, upper=INF), f"{name}_to": replace(row, lower=-INF)}
        for key, half in halves.items():
            scale = float(
                rng.choice([1, 2, 0.37, 1000, 1 / 3, 10 ** rng.uniform(-3, 3)]) * rng.choice([1, -1])
            )
            limits = [half.lower * scale, half.upper * scale][:: 1 if scale > 0 else -1]
            rows[key] = Row({column: a * scale for column, a in half.terms.items()}, *limits)

    def shuffled(named):
        return {str(name): named[name] for name in rng.permutation(list(named))}

    return replace(draft, columns=shuffled(draft.columns), rows=shuffled(rows))


def rescaled(draft, rng):
    """The same model with each continuous column in another unit."""
    units = {
        name: 1 if c.integer else rng.choice([1, 10, 1 / 7, rng.uniform(0.1, 9)])
        for name, c in draft.columns.items()
    }
    columns = {
        name: replace(
            c, lower=c.lower / units[name], upper=c.upper / units[name], value=c.value * units[name]
        )
        for name, c in draft.columns.items()
    }
    rows = {
        key: replace(r, terms={x: a * units[x] for x, a in r.terms.items()}) for key, r in draft.rows.items()
    }
    return replace(draft, columns=columns, rows=rows)


def respelled(draft, rng):
    """The same optimum, with slack columns, defined totals, bounds as rows, or a column for the objective."""
    draft = replace(draft, columns=dict(draft.columns), rows=dict(draft.rows))
    for name, row in list(draft.rows.items()):
        if (style := rng.integers(8)) == 0 and row.upper < INF:
            slack = draft.column(f"slack_{name}", 0, row.upper - row.lower)
            draft.row(name, row.terms | {slack: 1}, row.upper, row.upper)
        elif style == 1 and len(row.terms) > 1:
            total = draft.column(f"sum_{name}", -INF, INF)
            draft.row(f"define_{name}", row.terms | {total: -1}, 0, 0)
            draft.row(name, {total: 1}, row.lower, row.upper)
    for name, column in list(draft.columns.items()):
        if not column.semi and rng.random() < 0.2:
            draft.row(f"bounds_{name}", {name: 1}, column.lower, column.upper)
            draft.columns[name] = replace(column, lower=-INF, upper=INF)
    if rng.random() < 0.3:
        terms = {name: column.value for name, column in draft.columns.items()}
        draft.columns = {name: replace(column, value=0) for name, column in draft.columns.items()}
        draft.row("define_goal", terms | {draft.column("goal", -INF, INF, 1): -1}, 0, 0)
    return draft


def scattered(rng):
    """A few small columns under rows of the shapes that recognition looks for, thrown together at random."""
    draft = Draft(maximise=rng.random() < 0.3, constant=float(rng.choice([0, 0, 2.5])))
    switches = [draft.binary(f"y{k}", rng.integers(-4, 12)) for k in range(rng.integers(1, 6))]
    others = [
        draft.column(
            f"x{k}",
            rng.choice([0, 0, 0, 0, 1, -1]),
            rng.integers(2, 5),
            rng.integers(-4, 7),
            integer=k > 1 or rng.random() < 0.5,
            semi=rng.random() < 0.1,
        )
        for k in range(rng.integers(0, 5))
    ]
    for k in range(rng.integers(2, 9)):
        pool = [switches, switches + others, others or switches][rng.integers(3)]
        some = [str(name) for name in rng.permutation(pool)[: rng.choice([1, 1, 2, 2, 3, 4])]]
        terms = {name: rng.choice([1, 1, 1, 1, 2, 3, 0.5]) for name in some}
        if rng.random() < 0.65:
            gate = str(rng.choice(switches if rng.random() < 0.85 else pool))
            terms, limit = terms | {gate: -rng.integers(1, 5)}, rng.choice([0] * 9 + [1])
            draft.row(
                f"r{k}",
                terms,
                *[(-INF, limit), (-INF, limit), (-INF, limit), (-limit, INF), (0, 0)][rng.integers(5)],
            )
        else:
            limit = rng.choice([1, 1, 2, 3, 2.5])
            draft.row(f"r{k}", terms, *[(-INF, limit), (limit, INF), (limit, limit + 1)][rng.integers(3)])
    return draft


def model_of(draft):
    number, columns, rows = (
        {x: k for k, x in enumerate(draft.columns)},
        draft.columns.values(),
        draft.rows.values(),
    )
    entries = [(k, number[name], a) for k, row in enumerate(rows) for name, a in row.terms.items()]
    return UserModel(
        name="draft",
        maximise=draft.maximise,
        objective=np.array([column.value for column in columns], float),
        constant=draft.constant,
        matrix=Matrix.of(*np.reshape(entries, (-1, 3)).T, (len(rows), len(columns))),
        row_lower=np.array([row.lower for row in rows], float),
        row_upper=np.array([row.upper for row in rows], float),
        column_lower=np.array([column.lower for column in columns], float),
        column_upper=np.array([column.upper for column in columns], float),
        integer=np.array([column.integer for column in columns], bool),
        semi=np.array([column.semi for column in columns], bool),
        row_names=list(draft.rows),
        column_names=list(draft.columns),
    )


def draft_from(model):
    draft, names, matrix = Draft(model.maximise, model.constant), model.column_names, model.matrix
    for k, name in enumerate(names):
        bounds = model.column_lower[k], model.column_upper[k]
        draft.column(
            name, *bounds, model.objective[k], integer=bool(model.integer[k]), semi=bool(model.semi[k])
        )
    for k, name in enumerate(model.row_names):
        own = matrix.take(matrix.rows == k)
        terms = {names[column]: a for column, a in zip(own.indices, own.data, strict=True)}
        draft.row(name, terms, model.row_lower[k], model.row_upper[k])
    return draft


def _highs(draft):
    highs, kinds = highspy.Highs(), highspy.HighsVarType
    highs.silent()
    index = {name: k for k, name in enumerate(draft.columns)}
    for k, (name, column) in enumerate(draft.columns.items()):
        highs.addCol(column.value, column.lower, column.upper, 0, [], [])
        highs.changeColIntegrality(k, kinds(column.integer + 2 * (column.semi and column.lower > 0)))
        highs.passColName(k, name)
    for k, (name, row) in enumerate(draft.rows.items()):
        highs.addRow(
            row.lower, row.upper, len(row.terms), [index[c] for c in row.terms], list(row.terms.values())
        )
        highs.passRowName(k, name)
    highs.changeObjectiveOffset(draft.constant)
    if draft.maximise:
        highs.setMaximize()
    return highs


def highs_optimum(draft):
    """HiGHS's optimum, or None if it finds the model infeasible or unbounded."""
    highs = _highs(draft)
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("mip_feasibility_tolerance", 1e-9)
    highs.setOptionValue("presolve", "off")
    assert highs.run() != highspy.HighsStatus.kError
    return highs.getObjectiveValue() if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal else None


def write_highs(draft, path):
    _highs(draft).writeModel(str(path))


def write_pulp(draft, path):
    import pulp

    model = pulp.LpProblem("draft", pulp.LpMaximize if draft.maximise else pulp.LpMinimize)
    x = {
        name: model.add_variable(
            name,
            None if c.lower == -INF else c.lower,
            None if c.upper == INF else c.upper,
            "Integer" if c.integer else "Continuous",
        )
        for name, c in draft.columns.items()
    }
    model += pulp.LpAffineExpression({x[name]: c.value for name, c in draft.columns.items()})
    for name, row in draft.rows.items():
        terms = pulp.LpAffineExpression({x[column]: a for column, a in row.terms.items()})
        model += (
            (
                terms == row.lower
                if row.lower == row.upper
                else terms <= row.upper
                if row.upper < INF
                else terms >= row.lower
            ),
            name,
        )
    (model.writeMPS if path.suffix == ".mps" else model.writeLP)(str(path))


def write_pyomo(draft, path):
    import pyomo.environ as pyo

    model, columns = pyo.ConcreteModel(), draft.columns
    model.v = pyo.Var(
        list(columns),
        domain=lambda _, name: pyo.Integers if columns[name].integer else pyo.Reals,
        bounds=lambda _, name: (columns[name].lower, columns[name].upper),
    )
    model.value = pyo.Objective(
        expr=sum(column.value * model.v[name] for name, column in columns.items()) + draft.constant,
        sense=pyo.maximize if draft.maximise else pyo.minimize,
    )
    rows = {name: row for name, row in draft.rows.items() if row.terms}
    model.r = pyo.Constraint(
        list(rows),
        rule=lambda _, name: (
            rows[name].lower,
            sum(a * model.v[c] for c, a in rows[name].terms.items()),
            rows[name].upper,
        ),
    )
    model.write(str(path), io_options={"symbolic_solver_labels": True})


def assert_solution(draft, values, objective):
    """The values keep every bound and row of the model, and are worth `objective`. Absent ones are 0."""
    values = {name.removeprefix("v(").removesuffix(")"): value for name, value in values.items()}
    x = {
        name: values.get(name, 0 if column.semi else np.clip(0, column.lower, column.upper))
        for name, column in draft.columns.items()
    }
    for name, column in draft.columns.items():
        assert (column.semi and x[name] == 0) or column.lower - 1e-9 <= x[name] <= column.upper + 1e-9, name
        assert not column.integer or x[name] % 1 == 0, name
    for name, row in draft.rows.items():
        assert (
            row.lower - 1e-7 <= sum(a * x[column] for column, a in row.terms.items()) <= row.upper + 1e-7
        ), name
    worth = draft.constant + sum(column.value * x[name] for name, column in draft.columns.items())
    assert worth == pytest.approx(objective, rel=1e-9, abs=1e-7)


def mutated(draft, rng):
    """The model with one random change, which may or may not leave it in coverpack's family."""
    draft = replace(draft, columns=dict(draft.columns), rows=dict(draft.rows))
    names, small = list(draft.columns), [-3, -1, -1, 0.5, 1, 1, 1, 2, 7]
    name, row = str(rng.choice(names)), str(rng.choice(list(draft.rows)))
    column, terms, number = draft.columns[name], draft.rows[row].terms, float(rng.choice(small))
    match rng.integers(9):
        case 0 | 1:
            pool = [key for key in names if draft.columns[key].integer] if rng.random() < 0.6 else []
            side = {
                str(key): rng.choice(small) if rng.random() < 0.4 else 1
                for key in rng.choice(pool or names, rng.integers(1, 4))
            }
            limit = rng.integers(0, 3)
            draft.row(
                f"side_{len(draft.rows)}_{rng.integers(999)}",
                side,
                *[(-INF, limit), (limit, INF), (limit, limit)][rng.integers(3)],
            )
        case 2 if len(draft.rows) > 1:
            del draft.rows[row]
        case 3:
            key = str(rng.choice(list(terms))) if terms and rng.random() < 0.5 else name
            draft.rows[row] = replace(draft.rows[row], terms=terms | {key: number})
        case 4:
            draft.rows[row] = Row(terms, draft.rows[row].lower + number, draft.rows[row].upper + number)
        case 5:
            draft.columns[name] = replace(column, integer=not column.integer)
        case 6 if not column.integer:
            draft.columns[name] = replace(
                column, semi=True, lower=abs(number), upper=abs(number) + rng.integers(9)
            )
        case 7 if not column.semi:
            draft.columns[name] = replace(
                column, lower=min(number, 1), upper=max(number, 1), value=column.value + number
            )
        case _:
            extra = draft.column(
                f"z_{len(names)}", max(number, 0), 9, rng.integers(-5, 50), semi=rng.random() < 0.5
            )
            draft.rows[row] = replace(draft.rows[row], terms=terms | {extra: float(rng.choice([1, 1, 3]))})
    return draft
