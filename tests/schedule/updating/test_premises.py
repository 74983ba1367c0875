"""Stored calendars hold these digests, so a later release must find the same ones."""

from dataclasses import replace
from functools import cache

import pytest
from pydantic import BaseModel, Field, create_model

from maintopt import load_case
from maintopt.study.schedule.updating.premises import Premises
from tests.schedule.updating.test_held_plan import on_policies, with_routines
from tests.surface import FROZEN


@cache
def with_columns(model):
    columns = {"flag": (bool, False), "weight": (float, 1.5), "remark": (str | None, None)}
    return create_model(model.__name__, __base__=model, tags=(tuple, Field(default_factory=tuple)), **columns)


def in_a_later_release(value, **cells):
    """Every record, at any depth, with four more columns."""
    if type(value) is tuple:
        return tuple(in_a_later_release(each, **cells) for each in value)
    if not isinstance(value, BaseModel):
        return value
    own = {key: in_a_later_release(each, **cells) for key, each in vars(value).items()}
    return with_columns(type(value)).model_construct({*value.model_fields_set, *cells}, **own, **cells)


def digests(case):
    premises = Premises(case, case.file.plan)
    return [premises.whole, *(premises.of(each.id) for each in case.file.assets)]


@pytest.mark.parametrize(
    "source",
    [FROZEN / "line-plant", FROZEN / "imported", with_routines(), on_policies([20, 200, 230])],
    ids=["line", "imported", "routines", "policies"],
)
def test_a_new_column_changes_no_digest_until_it_is_used(source):
    case = load_case(source)

    def later(**cells):
        file = in_a_later_release(case.file, **cells)
        return digests(replace(case, loaded=replace(case.loaded, value=file)))

    assert later() == later(weight=1.5) == digests(case)
    assert not {*later(weight=2.0)} & {*digests(case)}
