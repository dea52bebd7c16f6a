import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import phmstudio
from phmstudio import ProjectError
from phmstudio.files.tables.cells import Choices, TableSource
from phmstudio.files.tables.meanings import Columns
from phmstudio.files.tables.table import read_table
from phmstudio.fitting.applying import distribution_of
from phmstudio.fitting.fits import fit_all
from phmstudio.fitting.life_data import LIFE_MEANINGS, LifeData, read_life_data, unit_of_age
from phmstudio.fitting.ranks import _turnbull, plotting_positions
from phmstudio.model.data.paths import with_value
from phmstudio.model.editing.edits import new_project
from phmstudio.present.fits import fits_data, fits_summary, fits_table, probability_plot
from tests.builders import dist, part, run

HEAVY = "time,status,count\n1,F,1\n2,F,1\n3,F,1\n4,F,1\n5,F,1\n6,S,100"


def life(text, **options):
    return read_life_data(Columns(read_table(TableSource("", text), Choices()), LIFE_MEANINGS, Choices()), **options)


def failures(ages):
    ages = np.array(ages, float)
    return LifeData(ages, ages, np.ones(len(ages)), np.zeros(len(ages)))


@pytest.mark.parametrize(
    ("text", "shape", "scale"),
    [
        (HEAVY, 1.215545, 71.8322),
        ("from,to\n1,10\n10,100\n100,1000", 0.653056, 73.3931),
        ("500\n600\n700\n800", 6.684485, 697.455),
    ],
)
@pytest.mark.parametrize("factor", [1, 1e6, 1e-6])
def test_known_weibull_fits_hold_in_any_unit(text, shape, scale, factor):
    plain, fits = fit_all(life(text)).named("weibull"), fit_all(life(text).scaled(factor))
    fit = fits.named("weibull")
    assert fit.parameters == approx({"shape": shape, "scale": scale * factor}, rel=2e-6)
    assert fit.bounds(0.9)["scale"] == approx(np.array(plain.bounds(0.9)["scale"]) * factor, rel=1e-5)
    assert "not supported by the data" in fits.not_fitted["weibull_3p"]


def test_closed_forms_with_their_bounds():
    ages = np.array([3.0, 5, 8, 13, 21, 34])
    fits, z = fit_all(failures(ages)), stats.norm.ppf(0.975)
    assert fits.named("normal").parameters == approx({"mean": 14, "sd": ages.std()})
    assert fits.named("normal").bounds(0.95)["mean"] == approx(14 + np.array([-z, z]) * ages.std() / 6**0.5)
    lognormal = fits.named("lognormal")
    assert lognormal.parameters["sigma"] == approx(np.log(ages).std())
    expected = stats.lognorm.logpdf(ages, np.log(ages).std(), scale=np.exp(np.log(ages).mean())).sum()
    assert lognormal.aicc == approx(4 - 2 * expected + 12 / 3)
    late = fit_all(life("age,event,entry\n10,1,4\n20,0,5\n9,1,0")).named("exponential")
    assert late.parameters["mean"] == approx((6 + 15 + 9) / 2)
    assert late.bounds(0.95)["mean"] == approx(15 * np.exp(np.array([-z, z]) / 2**0.5))


def test_a_failure_free_period_is_found():
    ages = stats.weibull_min.ppf((np.arange(400) + 0.5) / 400, 2, loc=1000, scale=500)
    best = fit_all(failures(ages)).ranked[0]
    assert best.parameters == approx({"shape": 2, "scale": 500, "location": 1000}, rel=0.03)


@pytest.mark.parametrize(
    ("heading", "failed", "suspended"),
    [
        ("Status", "F", "S"),
        ("x", "failed", "CENSORED"),
        ("event", 1, 0),
        ('"Status (failed=1, censored=0)"', 1, 0),
        ('"Status (0 = failed, 1 = censored)"', 0, 1),
        ("Failure mode", "Wear", "None"),
        ("censored", 0, 1),
        ("Failed?", "TRUE", "false"),
        ("Suspended", "no", "Yes"),
        ("event", "T", "F"),
    ],
)
def test_each_way_of_writing_a_status(heading, failed, suspended):
    assert life(f"Hours,{heading}\n5,{failed}\n7,{suspended}\n").upper.tolist() == [5, math.inf]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time,Censoring indicator\n5,1\n7,0", "one_means: say whether 1"),
        ("time,flag\n5,1\n7,0\n9,1", 'status_column: "flag" may be the status'),
        ("time,status\n5,F\n-7,S", "row 3.*negative"),
        ("time,status\n0,F\n7,S", "row 2.*at age 0"),
        ("time,status\n5,F\n7,broke?\n8,", 'row 3.*"broke.*\n.*row 4'),
        ("time,status\n5,F\n,F", "row 3.*missing"),
        ("time,count\n5,1.5", "row 2.*whole number"),
        ("time,entry\n5,6", "row 2.*entry age"),
        ("Hours,Status\n4100,F\n300 cycles,F", "row 3.*in cycles, unlike the rest"),
        ("Age\n4100\n300 days", "row 3.*in days, unlike the rest"),
        ("Number,Hours\n1,5\n2,7\n3,9", "count_column"),
        ("Hours,Removal type,WO status\n5,Scheduled,Complete\n7,Unscheduled,Complete", "status could be"),
        ("Time,Operating hours\n8:30,500\n9:15,700", 'age could be "Time" or "Operating hours"'),
        ("Aircraft TSN,Part hours\n9000,500\n9900,700", "age could be"),
        ("Start hours,End hours\n9000,9500\n9900,9990", "age could be"),
        ("lower,upper\n5,3", "row 2.*ends before"),
    ],
)
def test_bad_life_data_is_refused_by_row(text, message):
    with pytest.raises(ProjectError, match=message):
        life(text)


def test_columns_that_only_look_like_a_count_or_a_status_are_left_alone():
    data = life("#,Side,Hours,Failed,Number of stops,Weight\n1,L,5,Y,30,2\n2,R,7 h,N,40,2")
    assert (data.upper.tolist(), data.units) == ([5, math.inf], 2)


@pytest.mark.parametrize(
    ("heading", "unit"),
    [
        ("Op hrs", "hours"),
        ("Hours (x1000)", "thousands of hours"),
        ('"Age (1,000 hours)"', "thousands of hours"),
        ("Hours x 100", ""),
        ("Age", ""),
    ],
)
def test_a_multiplier_in_the_heading_is_never_taken_for_plain_hours(heading, unit):
    assert (
        unit_of_age(Columns(read_table(TableSource("", f"{heading}\n4.1\n6.3"), Choices()), LIFE_MEANINGS, Choices()))
        == unit
    )


def test_other_modes_become_suspensions():
    data = life("hours,failure mode\n5,Seal\n7,bearing\n9,\n11,SEAL")
    assert (data.mode_names, data.of_mode("seal").upper.tolist()) == (["Seal", "bearing"], [5, math.inf, math.inf, 11])


@pytest.mark.parametrize("text", ["t,status\n1,S\n2,S\n5,F", "5\n5\n5"])
def test_with_no_finite_estimate_a_fixed_shape_is_offered(text):
    data = life(text)
    fits = fit_all(data)
    assert [fit.key for fit in fits.ranked] == ["exponential"]
    assert "no finite estimate" in fits.not_fitted["weibull"] and "fixed shape" in fits.not_fitted["weibull"]
    scale = fit_all(data, shape=2).named("weibull").parameters["scale"]
    assert scale == approx(math.sqrt((data.lower**2).sum() / data.failures))


def test_suspensions_alone_give_a_lower_bound():
    fits = fit_all(life("t,status\n30,S\n40,S"), shape=2, confidence=0.9)
    assert fits.named("").parameters["scale"] == approx(50 / math.sqrt(math.log(10)))
    assert "no estimate" in fits_summary(fits)[0]


def test_a_life_far_beyond_the_data_is_kept_with_a_warning():
    assert "12 times the oldest" in fit_all(life(HEAVY)).named("weibull").warnings[0]
    assert fit_all(life("500\n600\n700\n800")).named("weibull").warnings == []


def test_plotting_positions_by_hand():
    data = life("t,status,entry\n1,F,0\n2,S,0\n3,F,0\n4,F,2.5\n5,S,0")
    ages, positions = plotting_positions(data, lambda age: 0.0)
    assert (ages.tolist(), positions) == ([1, 3, 4], approx([1 / 8, 3 / 8, 5 / 8]))
    assert _turnbull(data, ages) == approx([1 / 4, 1 / 2, 3 / 4], abs=1e-6)


def test_plotted_points_allow_for_what_failed_before_anything_was_watched():
    generator = np.random.default_rng(1)
    ages, entries = 1000 * generator.weibull(2.5, 6000), generator.uniform(700, 1000, 6000)
    seen = ages > entries
    data = LifeData(ages[seen], ages[seen], np.ones(seen.sum()), entries[seen])
    plotted, positions = plotting_positions(data, fit_all(data).named("weibull").failed_by)
    assert positions == approx(stats.weibull_min(2.5, scale=1000).cdf(plotted), abs=0.07)


def test_plotting_goes_on_after_every_unit_that_was_watched_has_failed():
    data = life("t,status,entry\n1,F,0\n3,F,2\n4,F,2")
    assert plotting_positions(data, lambda age: age / 10)[1] == approx([0.5, 0.4, 0.8])


@pytest.mark.parametrize("headings", ["Age (hours),Entry age (days)", "To (hours),From (days)"])
def test_ages_in_two_units_are_refused(headings):
    with pytest.raises(ProjectError, match="every age in one unit"):
        life(f"{headings}\n500,1\n600,2\n900,3")


@pytest.mark.parametrize("heading", ["Calendar hours", "Hours (M)", "Age (h) [tenths]"])
def test_a_heading_that_may_not_mean_operating_hours_is_asked_about(heading):
    columns = Columns(read_table(TableSource("", f"{heading}\n500\n600"), Choices()), LIFE_MEANINGS, Choices())
    assert unit_of_age(columns) == ""


def test_too_few_units_are_not_ranked_and_a_fixed_shape_is_the_one_used():
    data = failures([9900, 10_000, 10_100])
    assert "too few to rank" in fits_summary(fit_all(data))[0]
    with pytest.raises(ProjectError, match="choose one"):
        fit_all(data).named("")
    assert fit_all(data, shape=0.5).named("").parameters["shape"] == approx(0.5)


def test_carried_uncertainty_matches_the_exact_posteriors():
    ages = np.array([900.0, 950, 1000, 1020, 1100, 1130])
    fits = fit_all(failures(ages))
    mean = np.array(distribution_of(fits.named("exponential"), 1, True).joint_factors["mean"])
    assert stats.kstest(6 / mean, stats.gamma(6).cdf).pvalue > 0.001
    normal = distribution_of(fits.named("normal"), 1, True)
    means, sds = (np.array(normal.joint_factors[name]) * getattr(normal, name) for name in ("mean", "sd"))
    assert stats.kstest((means - ages.mean()) / stats.sem(ages), stats.t(5).cdf).pvalue > 0.001
    assert stats.kstest(6 * ages.var() / sds**2, stats.chi2(5).cdf).pvalue > 0.001


def test_the_correlation_between_parameters_reaches_the_simulation():
    factors = distribution_of(fit_all(life(HEAVY)).named("weibull"), 1, True).joint_factors
    assert stats.spearmanr(factors["shape"], factors["scale"]).statistic < -0.9
    both = dist("normal", 1000, 1e-3, joint_factors={"mean": [1, 2], "sd": [1, 2e5]})
    counts = run(part(both), hours=100_500, samples=400).histories["unscheduled_events"]
    assert set(counts[counts > 75]) == {100} and len(set(counts[counts < 75])) > 2


def test_six_failures_give_a_wider_roi_than_six_hundred():
    def width(count, carried=True):
        fit = fit_all(failures(stats.weibull_min.ppf((np.arange(count) + 0.5) / count, 3, scale=3000))).named("weibull")
        place = ("components", "component-1", "failure_modes", "0", "time_to_failure")
        roi = (
            phmstudio.simulate(with_value(new_project(), place, distribution_of(fit, 1, carried))).strategies["phm"].roi
        )
        return roi.p95 - roi.p05

    assert width(600) == approx(width(600, carried=False), rel=0.05)
    assert width(6) > 1.1 * max(width(600), width(6, carried=False))


ages = st.sampled_from([0, 1e-3, 1, 2, 2, 5, 40, 1e4, 1e9])


@settings(max_examples=2 * settings().max_examples)
@given(
    st.lists(
        st.tuples(ages, st.sampled_from([0, 0, 3, None]), st.sampled_from([1, 1, 500]), st.sampled_from([0, 0, 0.5])),
        min_size=1,
        max_size=6,
    )
)
def test_any_life_data_gives_finite_fits_or_reasons(rows):
    lines = [f"{age},{'' if more is None else age + more},{count},{age * entry}" for age, more, count, entry in rows]
    try:
        fits = fit_all(life("\n".join(["lower,upper,count,entry", *lines])))
    except ProjectError:
        return
    assert len(fits.ranked) + len(fits.not_fitted) >= 5
    assert fits_summary(fits) and len(fits_table(fits).rows) >= len(fits.ranked)
    for fit in fits.ranked:
        numbers = fits_data(fits)["fits"][fit.key]
        assert np.isfinite(
            [*fit.parameters.values(), *(end for ends in numbers["bounds"].values() for end in ends)]
        ).all()
        assert np.isfinite(probability_plot(fits, fit, "").extent()).all()


def test_the_users_own_status_words():
    text = "Hours,Status\n5,Leak\n6,Still installed\n7,Overhaul\n8,Seized"
    data = life(text, words={"suspension": "overhaul; Robbed", "failure": "*"})
    assert data.failed.tolist() == [True, False, False, True]
