"""What each result shows, as a page that any renderer can draw."""

from importlib import import_module

from maintopt.report.page import Page
from maintopt.study.result import Result


def page_of(result: Result) -> Page:
    """The study in study/NAME/ is laid out by `page` in views/NAME.py, or in views/NAME/page.py."""
    view = import_module(f"{__name__}.{type(result).__module__.split('.')[2]}")
    return (import_module(f"{view.__name__}.page") if hasattr(view, "__path__") else view).page(result)
