"""This module lists every validation case, in the order of the validation page."""

from collections.abc import Callable

from phmstudio.validation.checks import CaseResult
from phmstudio.validation.feldman import feldman
from phmstudio.validation.in_service import in_service, money
from phmstudio.validation.jazouli import jazouli
from phmstudio.validation.known_answers import known_answers
from phmstudio.validation.luna import luna, luna_simulated
from phmstudio.validation.machine import this_machine
from phmstudio.validation.maintenance import maintenance_today
from phmstudio.validation.monitors import monitoring_systems
from phmstudio.validation.prognostics import prognostic_metrics
from phmstudio.validation.sandborn import sandborn
from phmstudio.validation.sherbrooke import sherbrooke
from phmstudio.validation.support import support
from phmstudio.validation.vandawaker import vandawaker

CASES: tuple[Callable[[], CaseResult], ...] = (
    feldman,
    sandborn,
    jazouli,
    luna,
    luna_simulated,
    vandawaker,
    sherbrooke,
    known_answers,
    in_service,
    money,
    support,
    maintenance_today,
    monitoring_systems,
    prognostic_metrics,
    this_machine,
)
