"""The data of the examples to Baker (2015), Earthquake Spectra 31(1), with fits computed independently."""

import numpy as np
import pytest

from seisverify.assess.lognormal import fit_lognormal, observe

CAPACITIES = np.fromstring(
    "0.49 0.62 0.63 0.63 0.65 0.70 0.71 0.72 0.77 0.79 0.80 0.84 0.91 0.92 0.93 0.97 1.04 1.04 1.05 1.08 1.08 1.09 "
    "1.12 1.13 1.22 1.32 1.33 1.34 1.40 1.40 1.47 1.72 1.76 2.15 2.31 2.42 2.50",
    sep=" ",
)


def test_stripes():
    levels = np.repeat([0.2, 0.3, 0.4, 0.6, 0.7, 0.8, 0.9, 1.0], 40)
    records = np.tile(np.arange(40), 8)
    collapsed = records < np.repeat([0, 0, 0, 4, 6, 13, 12, 16], 40)
    fit = fit_lognormal(observe(records, np.where(collapsed, 0, levels), np.where(collapsed, levels, np.inf)))
    assert (fit.median, fit.beta) == pytest.approx((1.07612, 0.42924), abs=1e-5)


def test_ida():
    fit = fit_lognormal(observe(range(37), CAPACITIES, CAPACITIES))
    assert (fit.median, fit.beta) == pytest.approx((1.06923, 0.40252), abs=1e-5)


def test_truncated_ida():
    fit = fit_lognormal(observe(range(37), np.minimum(CAPACITIES, 1.3), np.where(CAPACITIES > 1.3, np.inf, CAPACITIES)))
    assert (fit.median, fit.beta) == pytest.approx((1.05822, 0.38214), abs=3e-5)
