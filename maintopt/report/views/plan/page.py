"""The page of `maintopt plan`."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from operator import itemgetter

from maintopt import phrases
from maintopt.report import formats, terminal
from maintopt.report.page import Block, Column, Fact, Facts, Heading, Later, Page, Picker, Table, Text
from maintopt.report.views import asset_details, fleet_tables
from maintopt.report.views.fit.page import evidence_blocks
from maintopt.report.views.fleet_tables import Field, Listed, chosen, fact, strategy_fields, table
from maintopt.report.views.inputs import input_sheets
from maintopt.report.views.plan import approval, steps
from maintopt.report.views.plan.changes import baseline_blocks
from maintopt.report.views.plan.lines import line_blocks
from maintopt.report.views.plan.proposal import Proposal
from maintopt.report.views.routines.modes import FEW_ASSETS, asset_modes, mode_blocks
from maintopt.report.views.routines.review import asset_lines, review_blocks, review_steps
from maintopt.report.views.schedule.cycles import cycle_blocks
from maintopt.solver import Status
from maintopt.study import wording
from maintopt.study.catalogue import floors
from maintopt.study.plan.constraints import written
from maintopt.study.plan.result import PlanResult
from maintopt.study.plan.sets import Alternative, same_strategy
from maintopt.study.routines.review import Line, Review, as_proposed, review_of
from maintopt.study.rows import StrategyRow, Totals

_MOST_BARS = 25
_PLAN_NOTE = f"An interval is running time between two tasks. {fleet_tables.FIGURES_NOTE}"


def page(result: PlanResult) -> Page:
    case, schedule = result.case, result.schedule
    lead, next_steps, method = result.decision(), result.next_steps(), result.method()
    makers: list[Callable[[], Mapping[str, bytes]]] = []
    # Without a plan, plan.csv is still written, so that an earlier run's is not taken for this one's.
    blocks: list[Block] = [] if result.steps else [_plan_file(result)]
    decision = list(lead)
    if result.steps:
        review = review_of(result)
        proposal = Proposal(result, review)
        blocks += [approval.in_brief(proposal), Later(lambda: [approval.approval(proposal)])]
        blocks += _answer(result, review, proposal)
        decision = approval.decision(proposal)
        lead[1:1] = review.sentences()
        next_steps = [*next_steps, *review_steps(review)]
        makers += [partial(_own_pm_list, as_proposed(result) if result.proposed else review)] * bool(
            review.lines
        )
    if result.overview:
        from maintopt.report.views.overview import page as overview_view

        blocks[:0] = [*overview_view.blocks(result.overview, short=True), Heading("The advice")]
    if schedule:
        from maintopt.report.views.schedule import page as schedule_view

        blocks += map(_on_its_sheet, schedule_view.blocks(schedule))
        makers.append(partial(schedule_view.files, schedule))
        method = [*method, *(schedule.method() if schedule.jobs else ())]
        if not schedule.answered:
            lead = [*lead, "Its jobs could not be given dates; the schedule below says why."]
            decision.append("Its jobs could not be given dates; the schedule above says why.")
            next_steps = [*schedule.next_steps(), *next_steps]
    elif result.cycles:
        blocks += [Heading("Repair cycles"), *cycle_blocks(result.cycles)]
    blocks += [*evidence_blocks(result.evidence), input_sheets(case)]
    method = fleet_tables.assumptions(case, method, result.evidence)

    def files() -> dict[str, bytes]:
        return {name: content for make in makers for name, content in make().items()}

    return Page("plan", f"Maintenance plan: {case.name}", lead, blocks, next_steps, method, files, decision)


def _own_pm_list(review: Review) -> dict[str, bytes]:
    from maintopt.report.views.routines import pm_list

    return dict([pm_list.download(review)] if pm_list.has_own_list(review) else [])


def _on_its_sheet(block: Block) -> Block:
    return replace(block, sheet="Schedule") if isinstance(block, Table) and block.name == "jobs" else block


def _answer(result: PlanResult, review: Review, proposal: Proposal) -> Iterator[Block]:
    case, step = result.case, result.steps[0]
    yield _key_figures(result)
    yield from line_blocks(result)
    yield from review_blocks(review)
    yield from baseline_blocks(case, Alternative("this plan", step.rows, result.status), result.baselines)
    yield Later(lambda: approval.charts(proposal), for_files=True)
    title = "The plan" if len(result.steps) == 1 else "The plan in step 1"
    yield Heading(title)
    yield from _assets(result, title)
    yield Later(lambda: [_plan_file(result)], for_files=True)
    yield from _limits(result)
    yield from mode_blocks(case, step.rows)
    yield Later(lambda: _where_it_goes(result))
    yield from steps.step_blocks(case, result.steps)
    yield Heading("Each asset")
    if len(step.rows) > asset_details.MOST_ASSETS:
        yield Text(
            f"Curves and other strategies are left out above {asset_details.MOST_ASSETS:,} assets.", "note"
        )
        return
    yield _picker(result, review)
    if not case.only_routines:
        yield Later(lambda: [_all_strategies(result)], for_files=True)


def _assets(result: PlanResult, title: str) -> Iterator[Table]:
    rows, listed, fields = result.steps[0].rows, result.case.applicability.pm_lists, _plan_fields(result)
    on_policies = [row for row in rows if row.asset.id not in listed]
    if len(on_policies) > terminal.MOST_ROWS:
        yield _shared_out(result, "Strategy", lambda row: row.name)
        title = "Asset by asset"
    shown = table(
        "Assets on a policy" if listed else title, fields, on_policies, note=_PLAN_NOTE, only="report"
    )
    yield from (shown, replace(shown, name="plan", note="", only="terminal"), fleet_tables.notes(rows))
    fields = [field for field in fields if field.column.key not in ("policy", "interval")]
    others, title = (
        [row for row in rows if row.asset.id in listed],
        "Assets with a PM list" if on_policies else title,
    )
    yield table(title, fields, others, note=fleet_tables.FIGURES_NOTE, only="report")
    if len(others) <= FEW_ASSETS:
        yield table(title, fields, others, only="terminal")


def _key_figures(result: PlanResult) -> Facts:
    case, step = result.case, result.steps[0]
    totals, fields = step.totals, fleet_tables.totals_fields(case)
    budget = next((use for use in step.limits if use.name == "budget"), None)
    option = result.baselines[0] if result.baselines else None

    def figure(key: str, note: str = "") -> Fact:
        field = fields[key]
        if option and not note and (before := field.read(option.totals)) is not None:
            note = f"against {formats.fact(replace(fact(field.column, before), unit=''))}"
        return fact(field.column, field.read(totals), note)

    facts = [
        figure("spend", f"of a budget of {phrases.money(budget.allowed)}" if budget else ""),
        figure("availability"),
        figure("objective"),
    ]
    if case.file.plan.objective != "downtime":
        facts.append(figure("downtime"))
    if totals.loss:
        facts.append(figure("loss"))
    if totals.present_value is not None:
        facts.append(figure("present_value"))
    gap = result.total_gap
    if result.status is Status.OPTIMAL and gap is None:
        proof = "among the intervals tried"
    elif result.status is Status.OPTIMAL and gap is not None:
        proof = f"proven to within {wording.gap(gap)}" if gap > 1e-9 else "proven"
    else:
        proof = "not proven the best"
    facts.append(Fact("Status", str(result.status), "text", note=proof))
    return Facts(facts, f"The plan against {option.title}" if option else "")


def _plan_fields(result: PlanResult) -> list[Field]:
    more = {"cost": "", "downtime": "loss", "restoration_time": "loss"}[result.case.file.plan.objective]
    restoration = "restoration_time" * (result.case.file.plan.objective != "restoration_time")
    return chosen(
        strategy_fields(result.case),
        "asset type policy structure repair interval interval_days availability downtime spend loss failures "
        f"restoration_time{fleet_tables.discounted_keys(result.case)} note",
        details=f"present_value note type interval_days downtime failures {restoration} {more}",
        in_csv=f"department crew_hours {fleet_tables.BY_STATE}",
    )


def _plan_file(result: PlanResult) -> Table:
    step = steps.STEP.but(csv_only=len(result.steps) < 2)
    asset, *others = (field.via(itemgetter(1)) for field in _plan_fields(result))
    rows = [(each.step, row) for each in result.steps for row in each.rows]
    title, note = "Each asset's strategy and interval", _PLAN_NOTE
    if result.case.only_routines:
        title, note = "Each asset's figures", fleet_tables.FIGURES_NOTE
    return table(title, [asset, step, *others], rows, name="plan", note=note, only="files")


def _limits(result: PlanResult) -> Iterator[Table]:
    """Each row has its own kind of figure, so a reader gets text, and the files numbers."""
    columns = [Column("Limit"), Column("Step", "count", csv_only=len(result.steps) < 2)]
    columns += [Column("Used", "number"), Column("Allowed", "number"), Column("Binds", "flag")]
    uses = [(step.step, use) for step in result.steps for use in step.limits]
    uses.sort(key=lambda each: (not each[1].binds, each[1].name))
    note = "An availability is a least value; the others are most values."
    note *= any(use.kind == "share" for _, use in uses)
    if any(use.name != "budget" for _, use in uses):  # the budget is among the key figures
        texts = [
            (use.name, step, written(use.kind, use.used), written(use.kind, use.allowed), use.binds)
            for step, use in uses
        ]
        yield Table("Limits", columns, texts, note=note)
    if uses:
        rows = [(use.name, step, use.used, use.allowed, use.binds) for step, use in uses]
        yield Table("How far each limit is used", columns, rows, name="limits", note=note, only="files")


def _grouped(rows: Sequence[StrategyRow], name: Callable[[StrategyRow], str]) -> dict[str, list[StrategyRow]]:
    groups = defaultdict(list)
    for row in rows:
        groups[name(row)].append(row)
    return groups


def _shared_out(result: PlanResult, what: str, name: Callable[[StrategyRow], str]) -> Table:
    groups = _grouped(result.steps[0].rows, name)
    items = [(name, len(rows), Totals.of(rows)) for name, rows in groups.items()]
    totals = chosen(fleet_tables.totals_fields(result.case), "availability downtime spend loss", "loss")
    fields = [Field(Column(what), itemgetter(0)), Field(Column("Assets", "count"), itemgetter(1))]
    fields += [field.via(itemgetter(2)) for field in totals]
    return table(f"By {what.lower()}", fields, sorted(items, key=lambda item: -item[2].spend))


def _where_it_goes(result: PlanResult) -> Iterator[Block]:
    rows = result.steps[0].rows
    if len(rows) < 2:
        return
    yield Heading("Money and downtime")
    parts: dict[str, Callable[[StrategyRow], str]] = {
        "Type": lambda row: row.asset.type or "none",
        "Department": lambda row: row.asset.department or "none",
    }
    for what, name in parts.items():
        if 1 < len(set(map(name, rows))) < len(rows):
            yield _shared_out(result, what, name)
    if result.case.only_routines and any(row.modes for row in rows):  # drawn by failure mode
        return
    worst = sorted(rows, key=lambda row: -(row.downtime or 0))[:_MOST_BARS]
    note = f"The {len(worst)} assets that are down longest, of {len(rows):,}." * (len(worst) < len(rows))
    yield asset_details.downtime_chart(
        "Downtime by cause", "Asset", {row.asset.id: [row] for row in worst}, note
    )


def _picker(result: PlanResult, review: Review) -> Picker:
    case, rows = result.case, result.steps[0].rows
    fields, least = strategy_fields(case), floors(case, 1)
    listed = chosen(fields, "policy structure repair interval availability spend loss restoration_time note")

    for_cost = case.file.plan.objective == "cost"

    def marked(place: int) -> dict[str, StrategyRow]:
        runner_up = result.choices[place].runner_up
        return {"chosen": rows[place]} | ({"runner-up": runner_up} if runner_up else {})

    curves = asset_details.curves_by_asset(len(rows), marked)

    lines: dict[str, list[Line]] = defaultdict(list)
    for line in review.lines:
        lines[line.row.asset.id].append(line)
    today = next((option.rows for option in result.baselines if option.current), rows)

    def with_routines(place: int) -> Iterator[asset_details.Detail]:
        row = rows[place]
        yield asset_details.key_figures(fields, row)
        if row.routines:
            yield asset_lines(case, lines[row.asset.id])
        yield from asset_modes(case, row, None if same_strategy(row, today[place]) else today[place])
        if len(result.steps) > 1:
            yield steps.asset_steps(case, [step.rows[place] for step in result.steps])

    def details(place: int) -> list[asset_details.Detail]:
        if rows[place].asset.id in case.applicability.pm_lists:
            return list(with_routines(place))
        row, choice = rows[place], result.choices[place]
        rival = f"The runner-up is {fleet_tables.in_words(choice.runner_up)}. " if choice.runner_up else ""
        blocks: list[asset_details.Detail] = [
            asset_details.key_figures(fields, row),
            Text(rival + choice.why),
            *asset_details.interval_charts(case, curves(place), float(least[place]), for_cost=for_cost),
            *asset_details.time_by_state(row),
        ]
        if len(result.steps) > 1:
            blocks.append(steps.asset_steps(case, [step.rows[place] for step in result.steps]))
        if len(choice.rows) > 1 and len(rows) < asset_details.LARGE_FLEET:
            verdicts = _verdicts(row, choice.runner_up)
            verdict = Field(Column("Verdict"), lambda each: verdicts.get(each.label, ""))
            order = {"chosen": 0, "runner-up": 1, "": 2}
            ranked = sorted(choice.rows, key=lambda each: (order[str(verdict.read(each))], not each.viable))
            blocks.append(table("All its strategies", [verdict, *listed], ranked))
        return blocks

    note = "A rival's free interval is its best one at the price that the plan puts on money."
    if len(rows) >= asset_details.LARGE_FLEET:
        note += f" {asset_details.ESTIMATED} The workbook lists every strategy of each asset."
    return Picker(
        "Each asset", "Asset", [row.asset.id for row in rows], details, "" if case.only_routines else note
    )


def _verdicts(planned: StrategyRow, runner_up: StrategyRow | None) -> dict[object, str]:
    """By a strategy's label."""
    return {runner_up.label if runner_up else None: "runner-up", planned.label: "chosen"}


def _all_strategies(result: PlanResult) -> Table:
    rows, verdicts, notes = list[StrategyRow](), list[str](), list[str]()
    for planned, choice in zip(result.steps[0].rows, result.choices, strict=True):
        if planned.asset.id not in result.case.applicability.pm_lists:
            verdict = _verdicts(planned, choice.runner_up)
            for row in choice.rows:
                rows.append(row)
                verdicts.append(verdict.get(row.label, ""))
                notes.append(choice.why if verdicts[-1] == "runner-up" else row.note)
    own = strategy_fields(result.case)
    asset, *others = chosen(
        own,
        "asset policy structure repair interval availability spend loss failures restoration_time",
        in_csv="viable",
    )
    fields: list[Field | Listed] = [
        asset,
        Listed(Column("Verdict"), verdicts),
        *others,
        Listed(Column("Note"), notes, True),
    ]
    title = "Every strategy of every asset" + " in step 1" * (len(result.steps) > 1)
    note = "The runner-up's note says why it lost."
    return table(title, fields, rows, name="strategies", sheet="All strategies", note=note, only="files")
