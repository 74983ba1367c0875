"""A strategy's best interval the plain way: scipy's quad for each age, and a bracketed scalar search."""

import math

from scipy import integrate, optimize

_TAIL = 1e-10


def log_survival_of(asset):
    """In bare floats, which is about as fast as a loop in Python can be."""
    shape, scale = asset.shape, asset.scale
    return lambda age: -((age / scale) ** shape)


def unavailability(log_survival, asset, task, repair, interval):
    """For a cycle of one task, over the excursions between renewals."""
    hidden, renewal = asset.hidden_share, repair.renewal
    stopping = hidden + (1 - hidden) * renewal
    # From a sound and from a failed start: the state now, and the totals so far.
    states, totals, age = [(1.0, 0.0), (0.0, 1.0)], [[0.0] * 3, [0.0] * 3], 0.0
    while max(map(sum, states)) > _TAIL:
        so_far = log_survival(age)

        def survival(time, age=age, so_far=so_far):
            return math.exp(stopping * (log_survival(age + time) - so_far))

        worked, survived = integrate.quad(survival, 0, interval)[0], survival(interval)
        failures = (1 - survived) / stopping
        for start, (sound, failed) in enumerate(states):
            reached_failed = failed + sound * hidden * failures
            found = reached_failed * task.detection
            running = sound * survived + found * (1 - renewal)
            repairs = found + sound * ((1 - hidden) * failures + survived * task.false_alarm)
            lying = sound * hidden / stopping * (interval - worked) + failed * interval
            totals[start][0] += sound * worked
            totals[start][1] += (
                lying + (sound * survived + reached_failed) * task.duration + repairs * repair.duration
            )
            totals[start][2] += running * task.renewal * task.induced_failure
            running *= 1 - task.renewal
            states[start] = (
                running * (1 - task.induced_failure),
                running * task.induced_failure + reached_failed - found,
            )
        age += interval
    weights = 1 - totals[1][2], totals[0][2]
    up, down = (weights[0] * totals[0][at] + weights[1] * totals[1][at] for at in (0, 1))
    return down / (up + down)


def best_interval(asset, task, repair):
    """The interval, and the unavailability at it."""
    log_survival = log_survival_of(asset)
    found = optimize.minimize_scalar(
        lambda log: unavailability(log_survival, asset, task, repair, math.exp(log)),
        bounds=(math.log(asset.scale / 100), math.log(asset.scale * 10)),
        method="bounded",
    )
    return math.exp(found.x), found.fun
