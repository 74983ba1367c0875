"""Whether scheduled renewal can pay, by the shape of a fit or, where that fails its test, by the lives."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from maintopt.life.fitting.maximum import constant_rate_p_value
from maintopt.life.fitting.survival import rate_rise
from maintopt.study.fit.life_fit import LifeFit, figure

Ageing = Literal["wear_out", "early_failures", "not_shown", "assumed", "unknown"]

_CLEAR_WEAR = 1.5  # a Weibull shape from which renewal pays at common costs


@dataclass(frozen=True)
class Verdict:
    ageing: Ageing
    sentence: str
    thin: bool = False  # no wear-out is shown, but more lives might show it


def shown(weibull: LifeFit) -> Ageing | None:
    """How the failure rate moves with age, if that is beyond chance."""
    if constant_rate_p_value(weibull.fit) >= 0.05:
        return None
    return "wear_out" if weibull.fit.shape > 1 else "early_failures"


def judged(
    best: LifeFit, judge: LifeFit | None, family: str, if_minimal: LifeFit | None, unit: str
) -> Verdict:
    """`judge` is a fit with a free Weibull shape, of the `family` Weibull or power-law.

    `if_minimal` is the power law, where it shows wear-out and may or may not apply.
    """
    ageing = shown(judge) if judge else None
    if ageing != "wear_out" and if_minimal:
        verdict = (
            "The lives show no wear-out, so scheduled renewal will not pay if repairs renew the asset. "
            f"If they do not, it wears out (power-law {_shape(if_minimal)}), and renewal can pay."
        )
        if not (judge and judge.rejected):
            return Verdict("unknown", verdict)
    if judge and judge.rejected:
        return _by_the_lives(judge, ageing, family, unit, renewing=if_minimal is not None)
    if not ageing and not best.fit.free_shape and best.wears and not best.rejected:
        return Verdict("assumed", "Wear-out is assumed by the fixed shape; the lives alone do not show it.")
    if judge is None:
        return Verdict("unknown", "The lives cannot tell whether there is wear-out.")
    shape = f"{family} {_shape(judge)}"
    blind = ""
    if ageing and best.law == "exponential":
        blind = " The exponential distribution leaves that out, so go by weibull."
    elif ageing and not best.fit.free_shape and best.wears != (ageing == "wear_out"):
        blind = " The fixed shape says otherwise, so fit again without it."
    if ageing == "wear_out":
        pays = f"There is wear-out ({shape}), so scheduled renewal can pay if it is cheaper than a failure."
        return Verdict(ageing, pays + blind)
    if ageing == "early_failures":
        return Verdict(
            ageing,
            f"There is no wear-out: failures thin out with age ({shape}), so scheduled renewal will not "
            f"pay.{blind} Look for faulty repairs, or for unlike assets and failure modes mixed together.",
        )
    wide = judge.limits["shape"][1] > _CLEAR_WEAR
    room = " The limits leave room for wear-out, so fit again as failures come in." if wide else ""
    return Verdict(
        "not_shown",
        f"No wear-out is shown ({shape}), so on this evidence scheduled renewal will not pay.{room}",
        thin=wide,
    )


def _by_the_lives(judge: LifeFit, ageing: Ageing | None, family: str, unit: str, renewing: bool) -> Verdict:
    lead = f"The {family} shape fails its test of fit, so it is no guide to wear-out. By the lives alone,"
    if rise := rate_rise(judge.fit.lives):
        age = f"{figure(rise.age)} {unit}".rstrip()
        return Verdict(
            "wear_out" if ageing == "wear_out" else "unknown",
            f"{lead} failures come {figure(rise.ratio)} times as often beyond an age of {age} as before it, "
            "so scheduled renewal may pay.",
        )
    if ageing == "wear_out":
        return Verdict("unknown", f"{lead} no rise of the failure rate is beyond chance, so it is left open.")
    flat = f"{lead} the failure rate rises at no age, so on this evidence scheduled renewal will not pay"
    if renewing:
        return Verdict("unknown", f"{flat} if repairs renew the asset. If they do not, it may wear out.")
    return Verdict(ageing or "not_shown", f"{flat}.")


def _shape(weibull: LifeFit) -> str:
    low, high = weibull.limits["shape"]
    return f"shape {figure(weibull.fit.shape)}, limits {figure(low)} to {figure(high)}"
