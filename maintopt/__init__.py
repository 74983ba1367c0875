"""Maintenance intervals, strategies, budgets and schedules from an asset register.

The names here are the public ones. Modules below this package are private, and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from maintopt.case.register.file import load_case
    from maintopt.errors import InputError
    from maintopt.life.laws import Exponential, Gamma, Lognormal, Normal, Weibull
    from maintopt.strategy.closed_forms import replacement_age
    from maintopt.study.compare.run import compare
    from maintopt.study.evaluate.run import evaluate
    from maintopt.study.fit.life_fit import fit_life
    from maintopt.study.fit.run import fit_history
    from maintopt.study.frontier.run import frontier
    from maintopt.study.model.run import solve_model
    from maintopt.study.plan.run import plan
    from maintopt.study.schedule.run import schedule_jobs
    from maintopt.study.sensitivity.run import sensitivity
    from maintopt.study.simulate.run import simulate
    from maintopt.study.system.run import solve_system

# Each is loaded when first asked for, so that `maintopt --help` need not wait for numpy.
_HOMES = {
    "Exponential": "life.laws",
    "Gamma": "life.laws",
    "InputError": "errors",
    "Lognormal": "life.laws",
    "Normal": "life.laws",
    "Weibull": "life.laws",
    "compare": "study.compare.run",
    "evaluate": "study.evaluate.run",
    "fit_history": "study.fit.run",
    "fit_life": "study.fit.life_fit",
    "frontier": "study.frontier.run",
    "load_case": "case.register.file",
    "plan": "study.plan.run",
    "replacement_age": "strategy.closed_forms",
    "schedule_jobs": "study.schedule.run",
    "sensitivity": "study.sensitivity.run",
    "simulate": "study.simulate.run",
    "solve_model": "study.model.run",
    "solve_system": "study.system.run",
}
__all__ = [
    "Exponential",
    "Gamma",
    "InputError",
    "Lognormal",
    "Normal",
    "Weibull",
    "compare",
    "evaluate",
    "fit_history",
    "fit_life",
    "frontier",
    "load_case",
    "plan",
    "replacement_age",
    "schedule_jobs",
    "sensitivity",
    "simulate",
    "solve_model",
    "solve_system",
]


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("maintopt")
    if name not in _HOMES:
        raise AttributeError(f"module 'maintopt' has no attribute {name!r}")
    return getattr(import_module(f"maintopt.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
