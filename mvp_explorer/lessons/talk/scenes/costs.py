"""What each promise takes in width and, at the presenter's prices, what all of it costs."""

import math
from dataclasses import dataclass
from functools import cached_property

from mvp_core._support.wording import listed
from mvp_explorer.experiments.formats import percent
from mvp_explorer.lessons.talk.money import CASES_WITHOUT_DATES, Account, Estimate, cases_a_year
from mvp_explorer.lessons.talk.options import Option
from mvp_explorer.lessons.talk.pictures import Bar, Bars, Pane, Scene, Stop, Stops
from mvp_explorer.lessons.talk.scenes.comparison import label_of
from mvp_explorer.lessons.talk.scenes.stage import Stage
from mvp_explorer.lessons.talk.story import PROMISES
from mvp_explorer.lessons.talk.vocabulary import number

_ASK_THE_ROOM = (
    "Ask the room how sure it wants to be. In the browser, drag the slider there, or press + and "
    "−. Each column is a whole run on the same data."
)


@dataclass(frozen=True)
class Bill:
    """Costs for a year, or for a thousand cases where there are no dates."""

    stage: Stage

    @cached_property
    def _yearly(self) -> float | None:
        return cases_a_year(self.stage.story.result.setup)

    @property
    def cases(self) -> float:
        return self._yearly or CASES_WITHOUT_DATES

    @property
    def period(self) -> str:
        return "a year" if self._yearly else f"per thousand {self.stage.words.cases}"

    @property
    def volume(self) -> str:
        if not self._yearly:
            return ""
        return f"A year has {number(self._yearly)} {self.stage.words.cases}, at this data’s rate."

    @property
    def source(self) -> str:
        return self.stage.presenter.priced_by or "the presenter"

    @property
    def whose(self) -> str:
        words = self.stage.words
        prices = self.stage.presenter.prices
        parts = {"per label" if words.about_labels else "per unit of width": prices.width}
        for what, above, below in (
            ("per miss", prices.miss_above, prices.miss_below),
            ("per unit missed", prices.unit_above, prices.unit_below),
        ):
            sides = {f"{what} above": above, f"{what} below": below}
            parts |= {what: above} if above == below else sides
        given = [
            f"{words.money(price, digits=15)} {what}" for what, price in parts.items() if price
        ]
        return f"Prices from {self.source}: {listed(given)}."

    def cost(self, account: Account) -> Estimate:
        return account.cost(self.stage.presenter.prices).times(self.cases)

    def saving(self, account: Account, over: Account) -> Estimate:
        return account.saving_over(over, self.stage.presenter.prices).times(self.cases)

    def pane(self, compared: list[Option], stressed: Option) -> Pane:
        words = self.stage.words
        bars = []
        for option in compared:
            cost = self.cost(option.account)
            if option.verdict.too_many_unbounded:
                cost = Estimate(math.nan, 0)
            is_sure = math.isfinite(cost.mean + cost.margin)
            asides = [f"± {words.money(cost.margin, digits=2)}"] if is_sure else []
            if option.verdict.short.any():
                asides.append("breaks the promise")
            bar = Bar(
                label_of(self.stage, option),
                cost.mean,
                words.money(cost.mean),
                option.name,
                "plain" if option.keeps_promise else "pale",
                stressed=option is stressed,
                aside=", ".join(asides),
                margin=cost.margin if is_sure else 0,
            )
            bars.append(bar)
        most = max((bar.value + bar.margin for bar in bars if math.isfinite(bar.value)), default=0)
        volume = f" ({number(self._yearly)} {words.cases})" if self._yearly else ""
        return Pane(f"Cost {self.period}{volume}", bars, 0, most or 1.0)


def money(stage: Stage) -> Scene | None:
    if not stage.presenter.prices.are_given:
        return None
    bill = Bill(stage)
    option = _option_to_name(bill)
    return Scene(
        "money",
        option.name,
        _about_money(bill, option),
        f"{bill.whose} Each ± is luck. All options share it, so their differences are surer.",
        Bars([bill.pane(stage.story.compared, option)]),
        f"{bill.whose} {bill.volume} Each ± is a 95% interval, from blocks of time. A saving is "
        f"surer than a cost, since all options share their luck. A {stage.words.range} that rules "
        "nothing out is priced as wide as all the outcomes lie apart. The intervals do not allow "
        "for wrong prices, or for a future that differs from this data.",
    )


def _option_to_name(bill: Bill) -> Option:
    """The recommended change, or else the cheapest option that keeps the promise."""
    story = bill.stage.story
    bounded = [option for option in story.compared if not option.verdict.too_many_unbounded]
    if story.recommendation is not story.today or not bounded:
        return story.recommendation
    keeping = [option for option in bounded if option.keeps_promise] or bounded
    return min(keeping, key=lambda option: bill.cost(option.account).mean)


def _about_money(bill: Bill, option: Option) -> str:
    stage = bill.stage
    words = stage.words
    today = stage.story.today
    if option.verdict.too_many_unbounded:
        return f"No option can be priced: too many {words.range}s rule nothing out."
    cost = f"{words.money(bill.cost(option.account).mean)} {bill.period}"
    if option is today or today.verdict.too_many_unbounded:
        return f"{stage.subject(option)} costs {cost}."
    saving = bill.saving(option.account, today.account)
    if not saving.is_clear:
        return f"{stage.subject(option)} costs {cost}, no clear change from today."
    amount = (
        f"{words.money(abs(saving.mean))} ± {words.money(saving.margin, digits=2)} {bill.period}"
    )
    if saving.mean > 0:
        return f"{stage.subject(option)} saves {amount}."
    return f"{stage.subject(option)} costs {amount} more than today."


def price(stage: Stage) -> Scene:
    story = stage.story
    words = stage.words
    if stage.presenter.prices.are_given and (priced := _priced(stage)):
        picture, notes = priced
    else:
        stops = [_stop(stage, promise) for promise in PROMISES]
        about = f"The average {words.range}, in {words.unit}"
        picture = Stops(about, stops, story.nearest_promise)
        notes = (
            f"{_ASK_THE_ROOM} How much to promise is a business decision: what does a miss cost, "
            f"and what does a {words.wider} {words.range}?"
        )
    chosen = picture.stops[PROMISES.index(picture.chosen)]
    return Scene("price", story.priced_option.name, chosen.title, chosen.caption, picture, notes)


def _stop(stage: Stage, promise: int) -> Stop:
    verdict, _ = stage.story.promises[promise]
    words = stage.words
    width = math.inf if verdict.too_many_unbounded else verdict.width
    if verdict.too_many_unbounded:
        title = f"Promise {promise}%, and {stage.ruling_nothing_out(verdict)}."
    elif verdict.short[0]:
        title = f"Promise {promise}%, and only {percent(verdict.overall, 1)} is delivered."
    elif words.has_real_unit:
        title = f"A promise of {promise}% takes {words.range}s of {words.width(width)}."
    else:
        title = f"A promise of {promise}% takes {words.range}s that are {number(width)} wide."
    caption = f"{stage.subject(stage.story.priced_option)} then delivers"
    caption += f" {percent(verdict.overall, 1)}"
    if groups := stage.story.groups:
        caption += f", and {percent(verdict.coverage[groups].min(), 1)} in our worst group"
    caption += f"{words.unbounded_note(verdict.unbounded_share)}."
    return Stop(promise, title, caption, width, number(width) if math.isfinite(width) else "∞")


def _priced(stage: Stage) -> tuple[Stops, str] | None:
    """None if no promise has bounded sets."""
    bill = Bill(stage)
    words = stage.words
    accounts = {
        promise: account
        for promise, (verdict, account) in stage.story.promises.items()
        if not verdict.too_many_unbounded
    }
    if not accounts:
        return None
    costs = {promise: bill.cost(account).mean for promise, account in accounts.items()}
    cheapest = min(costs, key=costs.__getitem__)
    alike = [p for p in accounts if not bill.saving(accounts[cheapest], accounts[p]).is_clear]
    doubt = ""
    if cheapest in (PROMISES[0], PROMISES[-1]):
        doubt = f" A {'lower' if cheapest == PROMISES[0] else 'higher'} one may be cheaper still."
    elif len(alike) > 1:
        doubt = f" From {min(alike)}% to {max(alike)}%, the differences may be luck."

    def stop(promise: int) -> Stop:
        plain = _stop(stage, promise)
        if promise not in costs:
            return plain
        cost = words.money(costs[promise])
        title = f"A promise of {promise}% costs {cost} {bill.period}."
        caption = plain.caption
        if promise == cheapest:
            title = f"The cheapest promise is {promise}%, at {cost} {bill.period}."
            caption += doubt
        return Stop(promise, title, caption, costs[promise], cost)

    about = f"The cost {bill.period}, at prices from {bill.source}"
    notes = f"{_ASK_THE_ROOM} {bill.whose} {bill.volume} The cheapest is picked in hindsight."
    return Stops(about, list(map(stop, PROMISES)), cheapest), notes
