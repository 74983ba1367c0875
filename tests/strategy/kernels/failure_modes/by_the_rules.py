"""One failure mode played part by part, from the rules alone. It shares no code with the kernel."""

import numpy as np
from scipy import stats

LAWS = {"weibull": stats.weibull_min, "gamma": stats.gamma, "lognormal": stats.lognorm}


def simulate(law, visits, hours, histories, rng, *, pf=0.0, hidden=False, renewal=1.0, factor=1.0):
    """Failures, repairs, planned repairs and hours failed, for each running hour, with standard errors.

    `visits` holds (interval, renews, effectiveness). The first `hours` are a run-in; as many again count.
    """

    def next_failure(now, fitted):
        survival = law.sf(now - fitted) * rng.random(len(fitted)) ** (1 / factor)
        return np.maximum(fitted + law.isf(survival), now)

    due = {}
    for interval, renews, chance in sorted(visits, key=lambda visit: not visit[1]):
        for count in range(1, int(2 * hours / interval + 1e-9) + 1):
            due.setdefault(round(count * interval, 6), []).append((renews, chance))
    fitted, counts, before = np.zeros(histories), np.zeros((4, histories)), 0.0
    fails = next_failure(0.0, fitted)
    for now in sorted({*due, hours, 2 * hours}):
        if hidden:
            counts[0] += (fails > before) & (fails <= now)
            counts[3] += np.maximum(now - np.maximum(fails, before), 0)
        while not hidden and len(some := np.flatnonzero(fails <= now)):
            counts[:2, some] += 1
            fitted[some] = np.where(rng.random(len(some)) < renewal, fails[some], fitted[some])
            fails[some] = next_failure(fails[some], fitted[some])
        for renews, chance in due.get(now, ()):
            works = rng.random(histories) < chance
            if not renews:
                works &= (fitted < now) & ((fails <= now + pf) if pf or hidden else False)
                counts[1] += works & (fails <= now)
                counts[2] += works & (fails > now)
            fitted[works] = now
            fails[works] = next_failure(now, fitted[works])
        counts *= now > hours
        before = now
    return counts.mean(axis=1) / hours, counts.std(axis=1) / hours / np.sqrt(histories)
