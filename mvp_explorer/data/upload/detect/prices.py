"""Finds the one column of prices, and asks for the ticker where there are several."""

from mvp_core._support.wording import name_words
from mvp_explorer.data.reader import Table
from mvp_explorer.data.upload.detect import names
from mvp_explorer.data.upload.detect.questions import Choice, Unclear, quoted
from mvp_explorer.data.upload.detect.sample import Sample
from mvp_explorer.data.upload.roles import Roles

_TICKER = r"ticker|symbol"
_NOT_A_PRICE = r"volume|vol|change|return|time|trades|prev\w*"


def price_columns(sample: Sample) -> list[list[str]]:
    """The columns named as prices, in ranks: adjusted closes come first, as splits spare them."""
    ranks: list[list[str]] = []
    for pattern in names.PRICES:
        named = [n for n in sample.named(pattern) if not names.says(n, _NOT_A_PRICE)]
        ranks.append([name for name in named if not any(name in rank for rank in ranks)])
    return [rank for rank in ranks if rank]


def guess_price(sample: Sample) -> str | None:
    best = next(iter(price_columns(sample)), [])
    if len(best) > 1:
        best = [name for name in best if len(name_words(name)) == 1] or best
    if len(best) > 1:
        raise which_ticker(sample, best)
    return next(iter(best), None)


def sure_price(sample: Sample) -> str | None:
    """A close is a price. A “price” or a “last …” must also move like one."""
    named = [name for rank in price_columns(sample) for name in rank]
    closes = [name for name in named if names.says(name, "close|closing", *names.PRICES[:2])]
    moves = any(map(sample.moves_gradually, named)) and not sample.named(names.QUANTITY)
    has_tickers = any(names.says(name, _TICKER) for name in sample.columns)
    return guess_price(sample) if closes or moves or has_tickers else None


def which_ticker(sample: Sample, columns: list[str]) -> Unclear:
    return Unclear(
        f"{quoted(columns)} look like prices, and a run takes one ticker. Which one?",
        [Choice(Roles(layout="prices", price=name, date=sample.date)) for name in columns],
    )


def refuse_several_tickers(table: Table, roles: Roles) -> None:
    """In a long table, the dates repeat and a column of labels tells the rows apart."""
    if roles.date is None:
        return
    dates = table.instants(roles.date).dropna()
    if dates.duplicated().mean() < 0.02:
        return
    others = [name for name in table.columns[:50] if name not in (dates.name, roles.price)]
    for name in sorted(others, key=lambda name: not names.says(name, _TICKER)):
        tickers = table.labels(name)
        values = list(tickers.cat.categories)
        tells_apart = dates.to_frame().join(tickers).duplicated().mean() < 0.01
        if tells_apart and 1 < len(values) <= len(dates) / 10:
            raise Unclear(
                f"“{name}” holds {len(values):,} tickers ({quoted(values)}), and a run takes one. "
                "Which one?",
                [Choice(roles, (name, value)) for value in values],
            )
