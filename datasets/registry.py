"""The data sets that the pages, the sweeps and the shared tests offer, in menu order."""

from datasets.adversarial import Sorted
from datasets.airfoil import Airfoil
from datasets.digits import Digits
from datasets.drift import Drift
from datasets.flights import Flights
from datasets.income import Income
from datasets.own.upload import Upload
from datasets.source import Source
from datasets.state_shift import StateShift
from datasets.stock import Stock
from datasets.synthetic import Regression
from datasets.ticker import Ticker

SOURCES: dict[str, type[Source]] = {
    source.model_fields["kind"].default: source
    for source in (
        Flights,
        Regression,
        Drift,
        Stock,
        Ticker,
        Sorted,
        Income,
        StateShift,
        Airfoil,
        Digits,
        Upload,
    )
}
