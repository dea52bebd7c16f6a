"""A fit as a failure mode's time to failure, with a note of where it came from."""

from datetime import date

from phmstudio.engine.common.workers import Progress, no_progress
from phmstudio.files.tables.cells import question
from phmstudio.fitting.fits import Fit
from phmstudio.fitting.likelihood import LOGNORMAL, NORMAL
from phmstudio.fitting.uncertainty import can_carry_uncertainty, joint_factors
from phmstudio.model.checking.checks import value_faults
from phmstudio.model.fields import POSITIVE, Spec, specs
from phmstudio.model.inputs.components import FailureMode
from phmstudio.model.inputs.values import Distribution, Exponential, Lognormal, Normal, Weibull

LIFE = specs(FailureMode)["time_to_failure"]


def require_a_real_day(hours_per_unit: float | None, from_dates: bool) -> None:
    if from_dates and (hours_per_unit or 0) > 24:
        raise question("hours_per_unit", "the ages are in days, and a day has at most 24 operating hours")


def distribution_of(
    fit: Fit,
    hours_per_unit: float | None,
    carry_uncertainty: bool,
    spec: Spec = LIFE,
    progress: Progress = no_progress,
    unit: str = "",
) -> Distribution:
    if hours_per_unit is None and unit == "days" and spec.unit is LIFE.unit:
        raise question("hours_per_unit", "the ages are in days; say how many operating hours a day is, on average")
    if hours_per_unit is None or not POSITIVE.admit(hours_per_unit):
        raise question(
            "hours_per_unit", f"say what one unit of the table is in {spec.unit.text('money') or 'this field'}"
        )
    if carry_uncertainty and not can_carry_uncertainty(fit):
        raise question("uncertainty", "there are too few failures to say how uncertain this fit is")
    stated = fit.parameters_at(*fit.peak.point) | ({"location": fit.location} if fit.location else {})
    fields = {
        name: float(f"{value * (1 if name == 'shape' else hours_per_unit):.7g}") for name, value in stated.items()
    }
    kind = {LOGNORMAL: Lognormal, NORMAL: Normal}.get(fit.family, Exponential if fit.key == "exponential" else Weibull)
    value: Distribution = kind.model_construct(**fields)  # type: ignore[attr-defined]
    if fault := next(value_faults(value, spec), None):
        raise question("family", f"this fit cannot be simulated: its {fault.path} {fault.message}")
    return value.model_copy(update={"joint_factors": joint_factors(fit, progress)}) if carry_uncertainty else value


def source_note(
    fit: Fit, value: Distribution, confidence: float, table: str, mode: str, unit: str, hours_per_unit: float | None
) -> str:
    """It states what the fit gave, so that a later change to the life does not pass for the fit's."""
    data = fit.data
    note = f"{fit.title} from {table}{f', mode {mode}' * bool(mode)}, on {date.today().isoformat()}: "
    note += f"{data.failures:,} failed and {data.units - data.failures:,} suspended."
    if hours_per_unit != 1:
        note += f" Ages{f' in {unit}' * bool(unit)} were multiplied by {hours_per_unit:.7g}."
    gave = ", ".join(f"{name} {number:,.7g}" for name, number in value if isinstance(number, float) and number)
    note += f" It gave {gave}" + f", with {confidence * 100:.4g}% confidence" * (fit.key == "lower_bound") + "."
    return " ".join([note, *fit.warnings])
