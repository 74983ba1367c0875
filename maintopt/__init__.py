"""Maintenance intervals, strategies, budgets and schedules from an asset register.

The names here are the public ones. Modules below this package are private, and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from maintopt.study import result as _result

if TYPE_CHECKING:
    from maintopt.case.register.file import Case, load_case
    from maintopt.errors import InputError
    from maintopt.life.laws import Exponential, Gamma, Lognormal, Normal, Weibull
    from maintopt.strategy.closed_forms import replacement_age
    from maintopt.study.compare.result import Comparison
    from maintopt.study.compare.run import compare
    from maintopt.study.evaluate.result import Evaluation
    from maintopt.study.evaluate.run import evaluate
    from maintopt.study.export.result import Export
    from maintopt.study.export.run import export
    from maintopt.study.fit.life_fit import LifeFit, fit_life
    from maintopt.study.fit.result import HistoryFit
    from maintopt.study.fit.run import fit_history
    from maintopt.study.fit.state_fit import StateFit
    from maintopt.study.forecast.result import Forecast
    from maintopt.study.forecast.run import forecast
    from maintopt.study.frontier.result import Frontier
    from maintopt.study.frontier.run import frontier
    from maintopt.study.model.result import ModelResult
    from maintopt.study.model.run import solve_model
    from maintopt.study.plan.result import PlanResult
    from maintopt.study.plan.run import plan
    from maintopt.study.schedule.result import ScheduleResult
    from maintopt.study.schedule.run import schedule_jobs
    from maintopt.study.sensitivity.result import Sensitivity
    from maintopt.study.sensitivity.run import sensitivity
    from maintopt.study.simulate.result import Simulation
    from maintopt.study.simulate.run import simulate
    from maintopt.study.spares.result import Spares
    from maintopt.study.spares.run import spares
    from maintopt.study.system.result import SystemResult
    from maintopt.study.system.run import solve_system

__version__: str

# Each is loaded when first asked for, so that `maintopt --help` need not wait for numpy.
_HOMES = {
    "Case": "case.register.file",
    "Comparison": "study.compare.result",
    "Evaluation": "study.evaluate.result",
    "Exponential": "life.laws",
    "Export": "study.export.result",
    "Forecast": "study.forecast.result",
    "Frontier": "study.frontier.result",
    "Gamma": "life.laws",
    "HistoryFit": "study.fit.result",
    "InputError": "errors",
    "LifeFit": "study.fit.life_fit",
    "Lognormal": "life.laws",
    "ModelResult": "study.model.result",
    "Normal": "life.laws",
    "PlanResult": "study.plan.result",
    "ScheduleResult": "study.schedule.result",
    "Sensitivity": "study.sensitivity.result",
    "Simulation": "study.simulate.result",
    "Spares": "study.spares.result",
    "StateFit": "study.fit.state_fit",
    "SystemResult": "study.system.result",
    "Weibull": "life.laws",
    "compare": "study.compare.run",
    "evaluate": "study.evaluate.run",
    "export": "study.export.run",
    "fit_history": "study.fit.run",
    "fit_life": "study.fit.life_fit",
    "forecast": "study.forecast.run",
    "frontier": "study.frontier.run",
    "load_case": "case.register.file",
    "plan": "study.plan.run",
    "replacement_age": "strategy.closed_forms",
    "schedule_jobs": "study.schedule.run",
    "sensitivity": "study.sensitivity.run",
    "simulate": "study.simulate.run",
    "solve_model": "study.model.run",
    "solve_system": "study.system.run",
    "spares": "study.spares.run",
}
__all__ = [
    "Case",
    "Comparison",
    "Evaluation",
    "Exponential",
    "Export",
    "Forecast",
    "Frontier",
    "Gamma",
    "HistoryFit",
    "InputError",
    "LifeFit",
    "Lognormal",
    "ModelResult",
    "Normal",
    "PlanResult",
    "ScheduleResult",
    "Sensitivity",
    "Simulation",
    "Spares",
    "StateFit",
    "SystemResult",
    "Weibull",
    "compare",
    "evaluate",
    "export",
    "fit_history",
    "fit_life",
    "forecast",
    "frontier",
    "load_case",
    "plan",
    "replacement_age",
    "schedule_jobs",
    "sensitivity",
    "simulate",
    "solve_model",
    "solve_system",
    "spares",
]


def _notebook() -> _result.Presenter:
    from maintopt.report import notebook

    return notebook


_result.Result._presenter = _notebook

if not TYPE_CHECKING:  # or a type checker would pass any misspelt name

    def __getattr__(name: str) -> object:
        if name == "__version__":
            return import_module("importlib.metadata").version("maintopt")
        if name not in _HOMES:
            raise AttributeError(f"module 'maintopt' has no attribute {name!r}")
        return getattr(import_module(f"maintopt.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
