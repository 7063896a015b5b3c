import math

import numpy as np

import sprtcal
from sprtcal.documents.reports.log_plots import log_plots
from sprtcal.storage.result_json import read_results, results_json
from tests.simulate import SAMPLES, Sprt
from tests.simulate_logs import Bridge, result_of


def test_the_plot_of_the_sample_shows_every_reading_and_the_window():
    (result,) = sprtcal.reduce(SAMPLES / "plateau_log.csv")
    assert (result.verdict, [each.id for each in result.warnings]) == ("pass", ["log-window"])
    plots = log_plots(result, "en")
    assert [sum(len(each.x) for each in plot.series) for plot in plots] == [120, 480, 120, 360, 120]
    lower, higher, _, off_scale = plots[1].series
    assert (lower.label, higher.label) == ("1 mA", "1.414 mA")
    assert abs(np.mean(lower.y)) < 1e-6
    assert plots[1].shading.start <= min(lower.x) < max(lower.x) <= plots[1].shading.end
    assert set(off_scale.y) == {-math.inf}  # the undercool and the run-off
    assert log_plots(read_results(results_json([result]), "x")[0], "en") == []


def test_a_long_log_is_thinned_but_keeps_its_spikes():
    log = Bridge(1, ((1, 300),)).log(np.random.default_rng(0), Sprt(), "TPW", np.zeros_like, 3)
    log.loc[7001, "Resistance (ohm)"] += 3e-5  # 0.3 mK
    (plot,) = log_plots(result_of(log), "zh")
    assert len(plot.series[0].x) <= 1200
    assert max(plot.series[0].y) > 0.25
