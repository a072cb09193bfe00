"""Every tuned number of the error model, and what each of its regressions may use."""

import math

import numpy as np

MEAN_OF_NORMAL = math.sqrt(2 / math.pi)  # its mean absolute value

# The features. A level is a recent mean of the absolute errors, and a bias of the signed ones.
(
    CONSTANT,
    LOG_SIZE,  # of the prediction, against its series' mean
    STANDARD_SIZE,  # the same, in standard deviations
    EXTREMENESS,  # how far that is from 0, which lets the ends bend
    PREDICTION,  # in standard deviations of its series
    CHANGE,  # from the series' last known outcome to the prediction
    HORIZON,
    GIVEN_WIDTH,  # between a lower and an upper prediction
    LIKE_OTHERS,  # the error of like series against this one's, which may rest on few rows
    FAST_BIAS,
    MEDIUM_BIAS,
    SLOW_BIAS,
    POOLED_BIAS,  # of all series
    FAST_LEVEL,
    MEDIUM_LEVEL,
    POOLED_FAST_LEVEL,
    POOLED_MEDIUM_LEVEL,
    FEATURES,
) = range(18)
RECENT = [CHANGE, *range(FAST_BIAS, FEATURES)]

CENTRE, SCALE, LOW_END, HIGH_END, REGRESSIONS = range(5)

# Prior variances of the weights. Each feature costs a short file some noise, so most are small.
_SLIGHT = 0.005
_USUAL = 0.03
_STRONG = 0.25
_OF_THE_ENDS = {
    CONSTANT: _SLIGHT,
    STANDARD_SIZE: _USUAL,
    EXTREMENESS: _USUAL,
    CHANGE: _SLIGHT,
    HORIZON: _USUAL,
    FAST_BIAS: _SLIGHT,
    MEDIUM_BIAS: _USUAL,
    SLOW_BIAS: _USUAL,
    POOLED_BIAS: _SLIGHT,
}
PRIOR_VARIANCES = {
    CENTRE: {
        CONSTANT: _SLIGHT,
        PREDICTION: _SLIGHT,
        CHANGE: _USUAL,
        FAST_BIAS: _SLIGHT,
        SLOW_BIAS: _STRONG,
        POOLED_BIAS: _USUAL,
    },
    SCALE: {
        CONSTANT: _SLIGHT,
        LOG_SIZE: _USUAL,
        HORIZON: _USUAL,
        GIVEN_WIDTH: _STRONG,
        LIKE_OTHERS: _STRONG,
        FAST_LEVEL: _USUAL,
        MEDIUM_LEVEL: _USUAL,
        POOLED_FAST_LEVEL: _STRONG,
        POOLED_MEDIUM_LEVEL: _STRONG,
    },
    LOW_END: _OF_THE_ENDS,
    HIGH_END: _OF_THE_ENDS,
}
GROUP_VARIANCE = _USUAL
USUAL_TAIL = 0.05  # beyond it, the prior spread of an end grows as its tail shrinks,
MOST_DOUBT = 20.0  # by at most this factor
# Before any outcome, errors are taken to grow with these, as they mostly do.
FIRST_SCALE_WEIGHTS = {
    LOG_SIZE: 0.4,
    HORIZON: 0.2,
    GIVEN_WIDTH: 0.5,
    **dict.fromkeys(range(FAST_LEVEL, FEATURES), 0.07),
}

# Nothing is learned for good. With each outcome, a variance regains the share DRIFT of its prior,
# and that of a constant gains CONSTANT_DRIFT besides.
DRIFT = 5e-6
CONSTANT_DRIFT = 1e-6
LASTING_MEMORY = 3000  # outcomes of a series, over which its usual error and prediction are taken
LIKE_MEMORY = 30.0  # turns through the series, over which those of like size are compared
FLOOR_MEMORY = 1000  # outcomes without a negative one, after which 0 counts as a floor again

RATES = np.array([0.7, 0.07, 0.01])  # of the fast, medium and slow means
SIZE_OFFSET = 0.01  # of the series' mean prediction, so that a prediction of 0 has a logarithm
LEVEL_OFFSET = 0.07  # the same for a run of errors of 0
BORROWED_ROWS = 4.0  # a new series counts the error of like series as this many of its own

# A typo must do little harm, so an error counts as at most this many expected ones.
MOST_FOR_SCALE = 7.0
MOST_FOR_CENTRE = 2.0
MOST_FOR_FEATURE = 3.0
MOST_BIAS = 20.0  # a run of such errors is no typo, but the unit may lag far behind it
WILD_GROUP = 20.0  # times the errors of other rows
MOST_SCALE_WEIGHT = 1.2  # errors hardly grow faster than what they grow with
# A prediction is far from the others if its log size is FAR_SIZE standard deviations off, plus a
# margin. That is twice as wide after EARLY_SIZES outcomes as in the end.
FAR_SIZE = 4.0
FAR_MARGIN = 1.0
EARLY_SIZES = 30
LEAST_FAR = math.log(10)
MOST_FOR_SIZE = 20.0  # times what is far: no set reaches out to a larger prediction
UNLIKE = 2.5  # a series whose log error is further from that of like series borrows less from them
FAR_GIVEN_WIDTH = 1.0  # in logarithms, from those of the history

# What fails on a run of rows starts afresh. Evidence and strains are in log likelihoods.
CHANGE_OF_SIZE = 4.0  # the factor by which errors are suspected to have grown or shrunk
GROSS_CHANGE = 300.0  # a factor that is no luck, even where errors come in runs
MOST_EVIDENCE = 7.0  # of one row
EVIDENCE_OF_SIZE = 0.2  # of a prediction that is far too small for its series; a night is no break
GROUP_PATIENCE = 3.0  # a group bears so many times the strain of all its series before it fails
BREAKING_STRAIN = 20.0
STILL_STRAIN = 7.0  # from which errors of 0 are skipped
# The regressions fail by doing worse than untaught ones.
TOLERATED_LOSS = 0.05  # of each row
MOST_EXCESS_LOSS = 1.5  # of one row
BREAKING_LOSS = 14.0
EARLY_OUTCOMES = 500  # until then, they start afresh whenever a series does
# The share of residuals that change sign is a mean over TURN_MEMORY outcomes. It starts at 0, with
# the weight of FIRST_TURNS of them.
TURN_MEMORY = 500
FIRST_TURNS = 25
LEAST_NOVELTY = 0.05
WEAR = 0.5  # the part of that share which is lost when the whole log fails
FRESH_ROWS = 2.0  # a series that starts afresh counts its last row as this many
FRESH_GROUP_VARIANCE = 0.25

SCALE_WEIGHT = 0.5  # real errors have heavier tails than the Gamma likelihood expects
# ErrorRounds that are forecast together share their luck, so n of them count as n to this power.
BATCH_POWER = 0.5
BATCH_MEMORY = 50  # batches over which their size is averaged
# The pinball loss gives the density at an end, which sets its step. Its mean runs over this many
# outcomes, and starts as that of normal errors with the weight of a third as many.
LOSS_MEMORY = 300
ONE_SIDED_REACH = 4.0  # in scales, so that a threshold moves one bound about as it moves two
SURE_OUTCOMES = 3.0  # after n outcomes, an end of e mean errors is widened by e²/3n
NARROWEST = 0.12  # of the width that normal errors would need; the two ends are learned apart
OBVIOUS_BIAS = 2.0  # mean errors around it, from which the history's bias is taken at once

# Forecasts are exact if at most EXACT_SHARE · δ of the last EXACT_MEMORY / δ or so had an error.
EXACT_SHARE = 0.9
EXACT_MEMORY = 30
EXACT_ALLOWANCE = 5  # missed points beyond the share δ; with fewer, bad luck would often end them
