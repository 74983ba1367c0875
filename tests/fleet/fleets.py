"""Invented fleets, and brute force that shares no code with the program."""

import itertools
import math
from dataclasses import replace

import numpy as np
from scipy import optimize, sparse

from maintopt.fleet.problem import Assignment, GroupLimit

KINDS = [
    ("sums",),
    ("copies",),
    ("ties",),
    ("successions",),
    ("groups",),
    ("ties", "successions", "groups", "copies"),
]


def table(rows, most, **more):
    """A problem from a list an asset of (objective, use of each limit)."""
    flat = np.array([option for row in rows for option in row], dtype=float)
    fields = {
        "asset": np.repeat(np.arange(len(rows)), [len(row) for row in rows]),
        "objective": flat[:, 0],
        "use": sparse.csr_array(flat[:, 1:].T),
        "most": np.array(most, dtype=float),
        "copies": np.ones(len(rows), dtype=np.int64),
        "strategy": np.concatenate([np.arange(len(row)) for row in rows]),
        "unavailability": np.zeros(len(flat)),
    }
    return Assignment(**(fields | more))


def group_down(down, needed):
    """By listing every state of the members."""
    return math.fsum(
        math.prod(1 - chance if works else chance for works, chance in zip(state, down, strict=True))
        for state in itertools.product([0, 1], repeat=len(down))
        if sum(state) < needed
    )


def every_plan(problem):
    """Each plan that keeps the ties: copies by option, objective, use by limit, unavailability by group."""
    menus = [
        itertools.combinations_with_replacement(np.flatnonzero(problem.asset == asset).tolist(), copies)
        for asset, copies in enumerate(problem.copies)
    ]
    use = problem.use.toarray()
    for picks in itertools.product(*menus):
        labels = [problem.strategy[pick[0]] for pick in picks]
        if any(len({labels[asset] for asset in tie}) > 1 for tie in problem.ties):
            continue
        options = [option for pick in picks for option in pick]
        objective = problem.objective[options].sum()
        if problem.successions is not None:
            for row, cost in zip(problem.successions, problem.change_cost, strict=True):
                objective += cost * sum(labels[a] != labels[b] for a, b in itertools.pairwise(row))
        down = [
            group_down([problem.unavailability[picks[member][0]] for member in group.members], group.needed)
            for group in problem.groups
        ]
        yield np.bincount(options, minlength=use.shape[1]), objective, use[:, options].sum(axis=1), down


def kept(problem, used, down):
    """By limit, then by group: whether it is met."""
    groups = [
        chance <= (1 - group.min_availability) * (1 + 1e-11) + 1.1e-16 * (group.min_availability < 1)
        for chance, group in zip(down, problem.groups, strict=True)
    ]
    return np.array([*(used <= problem.most * (1 + 1e-12)), *groups], dtype=bool)


def allowed_plans(problem):
    plans = every_plan(problem)
    return [(taken, objective) for taken, objective, used, down in plans if kept(problem, used, down).all()]


def brute_force(problem):
    return min((objective for _, objective in allowed_plans(problem)), default=math.inf)


def whole_program(problem, integer=True):
    """The least objective of the textbook program over every option, by scipy's solver. No groups."""
    size = len(problem.asset)

    def differences(one, other):
        labels = problem.strategy == np.unique(problem.strategy)[:, None]
        return labels * (1.0 * (problem.asset == one) - (problem.asset == other))

    tied = [row for tie in problem.ties for pair in itertools.pairwise(tie) for row in differences(*pair)]
    changes, costs = [], []
    for assets, cost in zip(
        *(() if x is None else x for x in (problem.successions, problem.change_cost)), strict=True
    ):
        changes += [row for pair in itertools.pairwise(assets) for row in differences(*pair)]
        costs += [cost] * (len(changes) - len(costs))
    changed = np.hstack([np.reshape(changes, (-1, size)), -np.eye(len(costs))])
    blocks = [
        (problem.use.toarray() / problem.most[:, None], 0, 1),
        (1.0 * (problem.asset == np.arange(len(problem.copies))[:, None]), problem.copies, problem.copies),
        (np.reshape(tied, (-1, size)), 0, 0),
    ]
    constraints = [(np.pad(rows, [(0, 0), (0, len(costs))]), *bounds) for rows, *bounds in blocks]
    return optimize.milp(
        np.append(problem.objective, costs),
        constraints=[optimize.LinearConstraint(*each) for each in (*constraints, (changed, -np.inf, 0))],
        integrality=(np.arange(size + len(costs)) < size) * integer,
        options={"mip_rel_gap": 1e-8},
    ).fun


def small(seed, *features, limits=None):
    """Up to six assets. The limits lie near the use of some plan, and often exactly on it."""
    rng = np.random.default_rng(seed)
    assets = 6 if "successions" in features or "groups" in features else int(rng.integers(1, 6))
    counts = rng.integers(1, 5 if assets < 6 else 4, assets) + (rng.random(assets) < 0.5)
    asset = np.repeat(np.arange(assets), counts)
    limits = int(rng.integers(1, 4)) if limits is None else limits
    quality = rng.random(len(asset))
    objective = (1.2 - quality + 0.4 * rng.random(len(asset))) * 10
    use = (quality + 0.6 * rng.random((limits, len(asset)))) * 10
    use[1:] = rng.permuted(use[1:], axis=1) * (rng.random((max(limits - 1, 0), len(asset))) < 0.7)
    if rng.random() < 0.4:
        objective, use = objective.round(), use.round()
    unit = 10.0 ** rng.integers(-8, 9)
    use *= 10.0 ** rng.integers(-9, 9, (limits, 1))
    down = 10.0 ** (-quality * 1.5 - rng.choice([0.0, 1.0, 3.0]))
    down[rng.random(len(asset)) < 0.04] = 0.0
    some_plan = np.cumsum(counts) - 1 - rng.integers(0, counts)

    ties, successions, change_cost, groups = [], None, None, []
    if "ties" in features:
        ties = [rng.permutation(assets)[: rng.integers(2, 4)] for _ in range(rng.integers(1, 3))]
    if "successions" in features:
        successions = np.arange(6).reshape([(2, 3), (3, 2)][rng.integers(2)])
        change_cost = rng.choice([0.0, 0.5, 2.0, 50.0], len(successions)) * unit
        if ties and rng.random() < 0.6:
            ties = list(successions[:2].T)
    for _ in range(rng.integers(1, 3) if "groups" in features else 0):
        members = rng.permutation(assets)[: rng.integers(2, 7)]
        needed = int(rng.integers(1, len(members) + 1))
        chance = group_down(down[some_plan[members]], needed) * rng.choice([1.0, 1.0, 0.7, 1.5])
        groups.append(GroupLimit(members, needed, 1 - min(chance, 1.0)))
    copies = rng.integers(1, 4, assets) if "copies" in features else np.ones(assets, dtype=np.int64)
    for linked in [
        *ties,
        *(group.members for group in groups),
        *([] if successions is None else successions),
    ]:
        copies[linked] = 1
    copies[2:] = np.minimum(copies[2:], 2)
    most = use[:, some_plan] @ copies * rng.choice([1.0, 1.0, 0.9, 1.1, 1.3], limits)
    strategy = np.concatenate([7 * rng.permutation(np.arange(count) % 3) for count in counts])
    return Assignment(
        asset, objective * unit, sparse.csr_array(use), most, copies, strategy, down,
        tuple(ties), successions, change_cost, tuple(groups),
    )  # fmt: skip


def plant(assets, labels=12, intervals=1, *, seed=0, steps=1, lines=0, departments=0, groups=0, **more):
    """A fleet with lifelike menus of downtime against spend, and a budget that binds in each step."""
    rng = np.random.default_rng(seed)
    shape = (assets, steps, labels, intervals)
    types = more.get("types") or assets
    kind = np.arange(assets) % types

    def drawn(low, high, *size):
        return rng.uniform(low, high, (types, *size))[kind]

    stretch = np.geomspace(1, 4, intervals) if intervals > 1 else 1.0
    wear = drawn(0.003, 0.02, 1, 1, 1) * 1.08 ** np.arange(steps)[:, None, None]
    effort = drawn(0.4, 2.5, 1, labels, 1)
    down = wear / effort * drawn(0.9, 1.1, steps, labels, 1) * (stretch + 1 / stretch) / 2
    spend = drawn(2e3, 2e4, 1, 1, 1) * effort * drawn(0.8, 1.2, 1, labels, 1) * (0.3 + 1 / stretch)
    down, spend = np.broadcast_to(down, shape), np.broadcast_to(spend, shape)
    objective = down * 8760 * drawn(0.2, 1, 1, 1, 1)
    number, step, label, _ = np.indices(shape).reshape(4, -1)

    # Every limit is set from one middling plan, so that they bind and can all be met.
    priced = (objective + 0.002 * spend).reshape(assets, steps, -1)
    middling = np.arange(assets * steps) * labels * intervals + priced.argmin(axis=2).ravel()
    rows = [(step, spend.ravel(), np.ones(len(step), dtype=bool), steps, 1.0)]
    if departments:
        row = number % departments * steps + step
        rows.append((row, spend.ravel(), row >= 0, departments * steps, 1.03))
    if lines:
        rows.append(
            (number // 10 * steps + step, -np.log1p(-down.ravel()), number < 10 * lines, lines * steps, 1.0)
        )
    blocks, most = [], []
    for row, values, inside, height, ease in rows:
        block = sparse.csr_array((values[inside], (row[inside], np.flatnonzero(inside))), (height, len(step)))
        blocks.append(block)
        most.append(
            block[:, middling].sum(axis=1) * (ease if ease > 1 or not most else rng.uniform(0.9, 1.1, height))
        )
    most[0] *= 1.02 + groups / assets
    target = 0.6 * down.ravel()[middling] + 0.4 * down.min(axis=(2, 3)).ravel()
    members = [steps * (assets - 1 - np.arange(4 * group, 4 * group + 4)) for group in range(groups)]
    problem = Assignment(
        number * steps + step, objective.ravel(), sparse.vstack(blocks, format="csr"), np.concatenate(most),
        np.ones(assets * steps, dtype=np.int64), label, down.ravel(),
        groups=tuple(GroupLimit(four, 3, 1 - group_down(target[four], 3)) for four in members),
    )  # fmt: skip
    places = np.arange(assets * steps).reshape(assets, steps)
    if "change_cost" in more:
        problem = replace(
            problem, successions=places, change_cost=np.full(assets, float(more["change_cost"]))
        )
    if "ties" in more:
        ties = tuple(
            places[tie :: more["ties"], step] for tie in range(more["ties"]) for step in range(steps)
        )
        problem = replace(problem, ties=ties, most=problem.most * 1.2)
    if "copies" in more:
        problem = replace(problem, copies=problem.copies * more["copies"], most=problem.most * more["copies"])
    return problem
