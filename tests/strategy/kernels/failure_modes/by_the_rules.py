"""Failure modes played part by part on one clock, from the rules alone. It shares no code with the kernel."""

import numpy as np
from scipy import stats

LAWS = {
    "weibull": stats.weibull_min,
    "gamma": stats.gamma,
    "lognormal": stats.lognorm,
    "exponential": lambda shape, scale: stats.expon(scale=scale),
    "normal": lambda shape, scale: stats.truncnorm(-1 / shape, np.inf, scale, shape * scale),
}


class Parts:
    """One mode in many histories. `visits` holds (interval, renews, effectiveness).

    `counts` are failures, repairs, planned repairs and hours failed, by history.
    """

    def __init__(self, law, visits, histories, rng, *, pf=0.0, hidden=False, renewal=1.0, factor=1.0):
        self.law, self.visits, self.rng = law, visits, rng
        self.pf, self.hidden, self.renewal, self.factor = pf, hidden, renewal, factor
        self.fitted, self.counts, self.lives = np.zeros(histories), np.zeros((4, histories)), np.zeros(0)
        self.fails = self.new_lives(histories).copy()

    def new_lives(self, count):
        if count > len(self.lives):
            self.lives = self.law.isf(self.rng.random(count + 5000) ** (1 / self.factor))
        drawn, self.lives = self.lives[:count], self.lives[count:]
        return drawn

    def renew(self, which, now):
        self.fitted[which] = now
        self.fails[which] = now + self.new_lives(len(which))

    def run(self, before, now):
        if self.hidden:
            self.counts[0] += (self.fails > before) & (self.fails <= now)
            self.counts[3] += now - self.fails.clip(before, now)
        while not self.hidden and len(some := np.flatnonzero(self.fails <= now)):
            self.counts[:2, some] += 1
            renews = self.rng.random(len(some)) < self.renewal
            self.renew(some[renews], self.fails[some[renews]])
            if len(old := some[~renews]):
                survival = self.law.sf(self.fails[old] - self.fitted[old])
                survival *= self.rng.random(len(old)) ** (1 / self.factor)
                self.fails[old] = np.maximum(self.fitted[old] + self.law.isf(survival), self.fails[old])

    def visit(self, now, renews, chance):
        works = self.rng.random(len(self.fails)) < chance
        if not renews:
            works &= (self.fitted < now) & (
                (self.fails <= now + self.pf) if self.pf or self.hidden else False
            )
            self.counts[1] += works & (self.fails <= now)
            self.counts[2] += works & (self.fails > now)
        self.renew(np.flatnonzero(works), now)


def stretches(modes, hours):
    """Plays a run-in of `hours`, and as many that count. Yields each stretch of those, before its visits."""
    due, before = {}, 0.0
    for parts in modes:
        for interval, renews, chance in sorted(parts.visits, key=lambda visit: not visit[1]):
            for count in range(1, int(2 * hours / interval + 1e-9) + 1):
                due.setdefault(round(count * interval, 6), []).append((parts, renews, chance))
    for now in sorted({*due, hours, 2 * hours}):
        for parts in modes:
            parts.run(before, now)
        if now > hours:
            yield before, now
        for parts, renews, chance in due.get(now, ()):
            parts.visit(now, renews, chance)
        for parts in modes:
            parts.counts *= now > hours
        before = now


def simulate(law, visits, hours, histories, rng, **mode):
    """One mode's counts for each running hour, with their standard errors."""
    parts = Parts(law, visits, histories, rng, **mode)
    for _ in stretches([parts], hours):
        pass
    return parts.counts.mean(axis=1) / hours, parts.counts.std(axis=1) / hours / np.sqrt(histories)
