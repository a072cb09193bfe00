"""The data sets that the pages, the sweeps and the shared tests offer, in menu order."""

from datasets.builtin.adversarial import Sorted
from datasets.builtin.airfoil import Airfoil
from datasets.builtin.digits import Digits
from datasets.builtin.drift import Drift
from datasets.builtin.flights import Flights
from datasets.builtin.income import Income
from datasets.builtin.mortgages import Mortgages
from datasets.builtin.state_shift import StateShift
from datasets.builtin.stock import Stock
from datasets.builtin.synthetic import Regression
from datasets.builtin.ticker import Ticker
from datasets.source import Source
from datasets.upload.source import Upload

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
        Mortgages,
        Upload,
    )
}
