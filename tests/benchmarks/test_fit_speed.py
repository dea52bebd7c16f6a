import json
import time

import numpy as np
from pytest import approx

from phmstudio.cli.main import main


def test_two_hundred_thousand_intervals_fit_in_under_ten_seconds(tmp_path, capsys):
    random = np.random.default_rng(1)
    lives, gaps = 1000 * random.weibull(2, 199_999), random.uniform(50, 200, 199_999)
    starts = lives // gaps * gaps
    table = np.column_stack([starts, starts + gaps])
    np.savetxt(tmp_path / "life.csv", table, "%.3f", ",", header="Last good (h),Found failed (h)", comments="")
    began = time.perf_counter()
    main(["fit", str(tmp_path / "life.csv"), "--json"])
    seconds = time.perf_counter() - began
    fits = json.loads(capsys.readouterr().out)["fits"]
    print(f"\nReading and fitting 200,000 intervals: {seconds:.1f} s")
    assert fits["weibull"]["shape"] == approx(2, abs=0.02)
    assert seconds < 10
