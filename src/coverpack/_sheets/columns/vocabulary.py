"""The usual names of columns."""

import re
import unicodedata
from functools import lru_cache
from typing import Literal, NamedTuple

from coverpack._tables import units

# Names after a semicolon give way to those before it. The order of words does not matter.
_NAMES = {
    "supplier": """supplier, vendor, bidder, seller, provider, tenderer, job, task, generator, project,
        lieferant, anbieter, bieter, fournisseur, proveedor, fornecedor, fornitore, leverancier;
        company, carrier, contractor, distributor, firma; manufacturer, source, plant, customer, order,
        object; name, bid, offer, quote; id""",
    "product": """product, part, sku, material, article, commodity, ingredient, component, resource,
        dimension, produkt, artikel, produit, producto, produto, prodotto; good, goods, lane, lot, mpn;
        description""",
    "unit_price": """unit price, unit cost, unit rate, price each, cost each, piece price, variable cost,
        marginal cost, capacity price, stuckpreis, einzelpreis, prix unitaire, precio unitario,
        preco unitario, prezzo unitario; price, preis, prix, precio, preco, prezzo, prijs; rate""",
    "min_qty": """min qty, moq, min order, min order qty, min order size, min, lower, lower bound,
        lower limit, min unit, min volume, min amount, min supply, min output, min capacity, min purchase,
        from qty, break qty, price break qty, pmin, mindestmenge, mindestbestellmenge;
        from, price break, break""",
    "max_qty": """max qty, max order, max order qty, max order size, max, upper, upper bound, upper limit,
        max unit, max volume, max amount, max supply, max output, max capacity, to qty, up to, up to qty,
        supply capacity, production capacity, offered capacity,
        offered qty, offered volume, bid qty, bid volume, available qty, available capacity, hochstmenge,
        maximalmenge, pmax; available, availability, supply, stock, to""",
    "fixed_cost": """fixed cost, fixed, fixed fee, fixed charge, setup, setup cost, setup fee, setup charge,
        startup cost, onboarding cost, onboarding fee, one time cost, one time fee, one off cost, flat fee,
        ordering cost, cost per order, fee per order, order fee, fixkosten, cout fixe, costo fijo,
        coste fijo, startup, start cost, no load cost""",
    "demand": """demand, demand qty, total demand, required qty, needed qty, requested qty, requirement,
        annual demand, bedarf, demande, demanda, besoin; required, need, needed, annual volume, annual qty,
        annual usage, forecast""",
    "capacity": """total capacity, knapsack capacity, resource capacity, machine capacity, agent capacity,
        bin capacity, max total, weight limit, max weight; budget""",
    "weight": "weight, gewicht, poids, peso; size, usage, consumption, load, hours, time, duration",
    "unit_profit": "unit profit, unit margin, unit value, unit revenue, profit each",
    "fixed_profit": "fixed profit, fixed value, fixed revenue",
    "min_per_item": "min per item, min per job, min assignments",
    "max_per_item": "max per item, max per job, max assignments",
    "pack_size": """order multiple, order qty multiple, qty multiple, multiple, order increment,
        qty increment, increment, spq, batch size, lot size, packaging unit, verpackungseinheit, vpe; pack""",
    "line_cost": """line cost, line fee, line charge, cost per line, fee per line, setup per line, line setup,
        setup cost per line, fixed cost per line, setup per product, setup cost per product, tooling,
        tooling cost, tooling fee, tooling charge, nre, nre cost, nre charge, werkzeugkosten""",
    "max_count": "max count, copies, max copies, number of copies, available copies; count",
    "supplier_capacity": """supplier capacity, vendor capacity, carrier capacity, total supplier capacity,
        overall capacity, shared capacity""",
    "min_order_value": """min order value, mov, min spend, min order spend, min value, min invoice value,
        min purchase value, min buy, mindestbestellwert""",
    "free_shipping_from": "free shipping from, carriage paid, carriage paid from, versandkostenfrei ab",
    "requires": "requires, depends on, prerequisite, prerequisites, dependency, dependencies",
    "conflicts": "conflicts, conflict, conflicts with, incompatible with, mutually exclusive with, excludes",
    "currency": "currency, currency code, ccy, curr, wahrung, devise, moneda",
    "unit": "uom, unit of measure, unit, einheit",
    # The role of these depends on the other columns.
    "?item": "item, line item",
    "?agent": "agent, worker, bin, knapsack, truck, vehicle, server, employee",
    "?machine": "machine",
    "?cost": "cost",
    "?profit": "profit, margin, benefit, npv; revenue, payoff, utility",
    "?value": "value",
    "?capacity": "capacity, cap, kapazitat, capacite, capacidad; limit",
    "?quantity": "qty, menge",
    "?volume": "volume",
    "?delivery": """delivery fee, delivery charge, shipping fee, shipping charge, freight charge, carriage,
        carriage charge, postage, versandkosten, lieferkosten, frais de port,
        handling fee, handling charge, call out fee, p p, versand, porto;
        shipping, freight, transport, haulage, delivery cost, shipping cost, freight cost, transport cost;
        delivery""",
}
CLEAR, USUAL, ANY = 3, 7, 99
"""The last rank of the names before the first semicolon, before the second, and of all."""
NAME_KINDS = ("supplier", "product", "?item", "?agent", "?machine")
TEXT_KINDS = (*NAME_KINDS, "currency", "unit", "requires", "conflicts")

_PLURALS = "cost|price|unit|fee|charge|supplier|vendor|product|item|part|profit|value|weight|requirement"
_SHORT_FORMS = (
    (r"(min|max)(?:imum|imale?|im[oa])", r"\1"),
    (r"quantit(?:y|ies|e)|cantidad|qnty|qte", "qty"),
    (r"\b(set|start)[ -]up", r"\1up"),
    (rf"\b({_PLURALS})s\b", r"\1"),
    (r"\bunit ?(?=[€$£]\W*$)", "unit price "),
    (r"#", " number "),
    (r"/", " per "),
)
FILLERS = {"offered", "offer", "bid", "quoted", "quote", "net", "the", "in", "of"}
LABELS = {"name", "id", "no", "nr", "number", "code", "ref", "description"}
_SUSPECT = re.compile(
    r"cost|price|\bfees?\b|charge|freight|shipping|tooling|\btax|\bvat\b|dut(y|ies)|tariff|discount|rebate"
    r"|\brate\b|profit|margin|\bmin|\bmax|moq|limit|capacit|demand|budget|multiple|increment|qty|\bper\b"
    r"|(pack|lot|batch|case) size|amount|kosten|preis|menge|prix|precio|divisible|all or nothing"
)


Basis = Literal["name", "words", "guess"]
"""Whether a header is a usual name, holds words that settle its kind, or holds words that suggest it."""


class Match(NamedTuple):
    """A role, or a kind that starts with "?". Of two columns of one kind, the lower rank wins."""

    kind: str
    rank: int
    basis: Basis = "name"


def plain(header: str) -> str:
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]|[A-Z]{2})", " ", unicodedata.normalize("NFKD", header))
    text = "".join(sign for sign in text.casefold() if unicodedata.category(sign) not in ("Mn", "Cf"))
    text = text.replace("_", " ")
    for pattern, short in _SHORT_FORMS:
        text = re.sub(pattern, short, text)
    return text


def words_in(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text)


PHRASES = {
    tuple(words): Match(kind, 4 * tier)
    for kind, tiers in _NAMES.items()
    for tier, phrases in enumerate(tiers.split(";"))
    for words in map(str.split, phrases.split(","))
}
_MATCHES = {
    form: found for words, found in PHRASES.items() for form in (" ".join(sorted(words)), "".join(words))
}


def _look_up(words: list[str]) -> Match | None:
    for kept in (words, [word for word in words if word != "in"], [w for w in words if w not in FILLERS]):
        if match := _MATCHES.get(" ".join(sorted(kept))) or _MATCHES.get("".join(kept)):
            return match
    bare = [word for word in words if word not in LABELS]
    match = _MATCHES.get(" ".join(bare)) or _MATCHES.get(
        re.sub(r"(name|id|no|number|code)$", "", "".join(words))
    )
    return match if match and match.kind in NAME_KINDS else None


@lru_cache(maxsize=4096)
def match(header: str) -> Match | None:
    """Try the header as it is, then without its units, and at last without its remarks."""
    if len(header) > 100:
        return None
    text = plain(header)
    if found := _look_up(words_in(text)):
        return found
    text = units.CURRENCY.sub(" ", text)
    measures = "|".join(units.MEASURES)
    per_unit = re.sub(rf"\bper\s+(?:[\d,.]+\s*)?(?:(?:{measures}|unit|item|part)\b|(?<=\d))", " unit ", text)
    unremarked = text if "total" in text else re.sub(r"[(\[{].*|\b(?:ex|excl|incl)\b.*", " ", text)
    for penalty, attempt in (
        (0, per_unit),
        (1, re.sub(r"\bper\b.*", "", text)),
        (2, unremarked.partition(" per ")[0]),
    ):
        words = [word for word in words_in(attempt) if word not in units.MEASURES]
        for kept in (list(dict.fromkeys(words)), [word for word in words if word != "unit"]):
            if (found := _look_up(kept)) and found.kind != "unit":
                return Match(found.kind, found.rank + penalty)
    return None


def kind_of(header: str) -> str | None:
    found = match(header)
    return found and found.kind


def is_vague(header: str) -> bool:
    """Such as "name" or "id"."""
    return (found := match(header)) is not None and found.rank > USUAL


def looks_harmless(header: str) -> bool:
    """Numbers that are neither money nor quantities."""
    return bool(
        re.search(r"\b(lead|days|weeks|line|no|number|id|code|date|year|rank|score|rating)\b", plain(header))
    )


def looks_like_status(header: str) -> bool:
    return bool(
        re.search(r"\b(status|valid|active|approved|qualified|(in|ex)cluded?|withdrawn)\b", plain(header))
    )


def looks_like_cost_or_limit(header: str) -> bool:
    return bool(_SUSPECT.search(plain(header)) or units.currency_in(header.replace("_", " ")))
