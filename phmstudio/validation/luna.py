"""These cases are Luna's PHM coverage for a radar."""

from phmstudio.engine.results.statistics import Summary
from phmstudio.engine.running.run import simulate
from phmstudio.files.project_file import load
from phmstudio.studies.allocate import coverage_for
from phmstudio.studies.running import run_study
from phmstudio.validation.checks import CaseResult, holds, shown, within, within_share

_INTRODUCTION = """\
Tables 2 to 4 of "Towards Defining and Allocating PHM Requirements for Military Systems"; this is the `radar-allocation`
example. The expected figures are the paper's, worked to more digits than it prints. Nothing is inferred."""


def luna() -> CaseResult:
    """Check the three allocations of PHM coverage, which need no simulation."""
    project = load("example:radar-allocation")
    weighted, equal, likely = (run_study(project, study) for study in project.studies)
    before, after = map(equal.critical_availability, (equal.mtbcf_hours, equal.new_mtbcf_hours))
    checks = [
        within("MTBCF, hours", 150.76, equal.mtbcf_hours, 0.005),
        within("MTBCF with a 15% gain", 173.37, equal.new_mtbcf_hours, 0.005),
        within("Critical availability", 0.98673, before, 5e-6),
        within("Critical availability with the gain", 0.98846, after, 5e-6),
    ]
    expected = zip((14_405, 895.2, 320.8, 682.9), (79.7, 17.1, 6.8, 13.5), (10.4, 17.9, 23.1, 14.4), strict=True)
    for at, (mtbcf, coverage, gain) in enumerate(expected):
        name = project.components[at].name
        checks += [
            within_share(f"{name}, equal weighting: new MTBCF", mtbcf, weighted.shares[at].new_mtbf_hours, 2e-4),
            within(f"{name}, equal weighting: coverage, %", coverage, 100 * weighted.shares[at].coverage, 0.05),
            within(f"{name}, equal coverage, %", 13.7, 100 * equal.shares[at].coverage, 0.05),
            within(f"{name}, likely coverage: MTBCF gain, %", gain, 100 / likely.shares[at].remaining - 100, 0.05),
        ]
    checks.append(within("Likely coverage: MTBCF", 179.6, likely.new_mtbcf_hours, 0.05))
    for availability, coverage in ((0.991, 10.5), (0.999, 94.7)):
        name = f"Coverage for {availability} from an MTBCF of 100 h with 1 h down, %"
        checks.append(within(name, coverage, 100 * coverage_for(0.01 / (1 - availability) - 1, 0.05), 0.05))
    return CaseResult("Luna: allocating PHM requirements", _INTRODUCTION, checks)


_SIMULATED = """\
Section 5.2 of the same paper; this is the `radar` example. Critical availability is over 180 days with a 23-hour
operating period. The prediction's standard deviation is not given, and is taken as 10 hours. The paper's simulation
finds 0.9878 without PHM and 0.9895 with it, and explains why both lie above its formula. Ours must lie between the
formula less 0.0005 and the top of the paper's confidence interval."""


def luna_simulated() -> CaseResult:
    """Check the radar's simulated critical availability, with PHM and without."""
    plain, phm = (one.histories["critical_availability"] for one in simulate(load("example:radar")).strategies.values())
    checks = []
    for name, found, formula, top in (("Without PHM", plain, 0.98673, 0.9886), ("With PHM", phm, 0.98846, 0.9900)):
        bottom = formula - 0.0005
        checks.append(holds(name, f"{bottom:.5f} to {top}", shown(Summary.of(found)), bottom <= found.mean() <= top))
    checks.append(within("PHM's gain", 0.0017, Summary.of(phm - plain), 0.0004))
    return CaseResult("Luna: the maintenance-free operating period", _SIMULATED, checks)
