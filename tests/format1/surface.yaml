# The public surface, as written by `python -m tests.surface`. Any list may grow, except that
# one called "in order" may grow only at its end, and one called "required" may only shrink.
# A default never changes, and a value takes no type that it did not have.
python:
  names:
    Exponential: {in order: [scale], by name: [scale], required: [scale]}
    Gamma: {in order: [shape, scale], by name: [shape, scale], required: [shape, scale]}
    InputError: {in order: [problems, place], by name: [problems, place], required: [problems]}
    Lognormal: {in order: [shape, scale], by name: [shape, scale], required: [shape, scale]}
    Normal: {in order: [shape, scale], by name: [shape, scale], required: [shape, scale]}
    Weibull: {in order: [shape, scale], by name: [shape, scale], required: [shape, scale]}
    compare: {in order: [case], by name: [case, objective, budget, intervals, method, time_limit], required: [
          case]}
    evaluate: {in order: [case], by name: [case, optimise], required: [case]}
    fit_history: {in order: [path], by name: [path, law, shape, recurrent, at, ahead, reading, columns],
        required: [path]}
    fit_life: {in order: [time, event, entry, law], by name: [time, event, entry, law, shape, count, upper],
        required: [time]}
    frontier: {in order: [case], by name: [case, points, objective, budget, intervals, time_limit], required: [
        case]}
    load_case: {in order: [path], by name: [path], required: [path]}
    plan: {in order: [case], by name: [case, objective, budget, intervals, method, time_limit, previous,
          replan], required: [case]}
    replacement_age: {in order: [life, planned_cost, failure_cost, discount_rate], by name: [life,
          planned_cost, failure_cost, discount_rate], required: [life, planned_cost, failure_cost]}
    schedule_jobs: {in order: [source], by name: [source, objective, time_limit, previous, replan], required: [
        source]}
    sensitivity: {in order: [case], by name: [case, change, objective, budget, intervals, time_limit],
        required: [case]}
    simulate: {in order: [case], by name: [case, runs, years, seed, objective, budget, intervals, method,
          time_limit], required: [case]}
    solve_model: {in order: [model], by name: [model, at, start, optimise, sweep, full], required: [model]}
    solve_system: {in order: [source], by name: [source, at, outages], required: [source]}
    Case: {}
    Comparison: {}
    Evaluation: {}
    Frontier: {}
    HistoryFit: {}
    LifeFit: {}
    ModelResult: {}
    PlanResult: {}
    ScheduleResult: {}
    Sensitivity: {}
    Simulation: {}
    StateFit: {}
    SystemResult: {}
    export: {in order: [case, to], by name: [case, to, review, previous, replan, objective, budget, intervals,
          method, time_limit], required: [case, to]}
    forecast: {in order: [case, years], by name: [case, years, objective, budget, intervals, method,
          time_limit], required: [case]}
    spares: {in order: [case], by name: [case, budget], required: [case]}
    Export: {}
    Forecast: {}
    Spares: {}
  laws:
    Exponential:
      attributes: []
      survival(): {in order: [age], by name: [age], required: [age]}
      failure_probability(): {in order: [age], by name: [age], required: [age]}
      density(): {in order: [age], by name: [age], required: [age]}
      hazard(): {in order: [age], by name: [age], required: [age]}
      cumulative_hazard(): {in order: [age], by name: [age], required: [age]}
      quantile(): {in order: [probability], by name: [probability], required: [probability]}
      mean(): {in order: [], by name: [], required: []}
      variance(): {in order: [], by name: [], required: []}
      conditional_survival(): {in order: [time, age], by name: [time, age], required: [time, age]}
      mean_remaining_life(): {in order: [age], by name: [age], required: [age]}
    Gamma:
      attributes: []
      survival(): {in order: [age], by name: [age], required: [age]}
      failure_probability(): {in order: [age], by name: [age], required: [age]}
      density(): {in order: [age], by name: [age], required: [age]}
      hazard(): {in order: [age], by name: [age], required: [age]}
      cumulative_hazard(): {in order: [age], by name: [age], required: [age]}
      quantile(): {in order: [probability], by name: [probability], required: [probability]}
      mean(): {in order: [], by name: [], required: []}
      variance(): {in order: [], by name: [], required: []}
      conditional_survival(): {in order: [time, age], by name: [time, age], required: [time, age]}
      mean_remaining_life(): {in order: [age], by name: [age], required: [age]}
    Lognormal:
      attributes: []
      survival(): {in order: [age], by name: [age], required: [age]}
      failure_probability(): {in order: [age], by name: [age], required: [age]}
      density(): {in order: [age], by name: [age], required: [age]}
      hazard(): {in order: [age], by name: [age], required: [age]}
      cumulative_hazard(): {in order: [age], by name: [age], required: [age]}
      quantile(): {in order: [probability], by name: [probability], required: [probability]}
      mean(): {in order: [], by name: [], required: []}
      variance(): {in order: [], by name: [], required: []}
      conditional_survival(): {in order: [time, age], by name: [time, age], required: [time, age]}
      mean_remaining_life(): {in order: [age], by name: [age], required: [age]}
    Weibull:
      attributes: []
      survival(): {in order: [age], by name: [age], required: [age]}
      failure_probability(): {in order: [age], by name: [age], required: [age]}
      density(): {in order: [age], by name: [age], required: [age]}
      hazard(): {in order: [age], by name: [age], required: [age]}
      cumulative_hazard(): {in order: [age], by name: [age], required: [age]}
      quantile(): {in order: [probability], by name: [probability], required: [probability]}
      mean(): {in order: [], by name: [], required: []}
      variance(): {in order: [], by name: [], required: []}
      conditional_survival(): {in order: [time, age], by name: [time, age], required: [time, age]}
      mean_remaining_life(): {in order: [age], by name: [age], required: [age]}
  results:
    compare:
      attributes: [warnings]
      summary(): {in order: [], by name: [], required: []}
      to_dict(): {in order: [], by name: [], required: []}
      to_frame(): {in order: [], by name: [], required: []}
      columns of to_frame: [name, status, availability, downtime, weighted_downtime, spend, loss, failures,
          restoration_time, crew_hours, limits_broken, note, objective, joint_gain, changed]
    evaluate:
      attributes: [warnings]
      summary(): {in order: [], by name: [], required: []}
      to_dict(): {in order: [], by name: [], required: []}
      to_frame(): {in order: [], by name: [], required: []}
      columns of to_frame: [asset, policy, repair, structure, viable, note, interval, availability, downtime,
          spend, loss, failures, restoration_time, crew_hours, near_best_from, near_best_to, share_working,
          share_hidden, share_task, share_repair, sojourn_working, sojourn_hidden, sojourn_task,
          sojourn_repair]
    fit_history:
      attributes: [warnings]
      summary(): {in order: [], by name: [], required: []}
      to_dict(): {in order: [], by name: [], required: []}
      to_frame(): {in order: [], by name: [], required: []}
      columns of to_frame: [group, law, shape, shape_low, shape_high, scale, scale_low, scale_high,
          log_likelihood, aicc, failures, observations]
    fit_history of a state log:
      attributes: [warnings]
      summary(): {in order: [], by name: [], required: []}
      to_dict(): {in order: [], by name: [], required: []}
      to_frame(): {in order: [], by name: [], required: []}
      columns of to_frame: [name, up, time, readings, stays, mean_sojourn, observed_share, model_share,
          deviation_percent, exponential]
    fit_life:
      attributes: [warnings, law, parameters, limits, log_likelihood, aicc]
      summary(): {in order: [], by name: [], required: []}
      to_dict(): {in order: [], by name: [], required: []}
      to_frame(): {in order: [], by name: [], required: []}
      mean_remaining_life(): {in order: [age], by name: [age], required: [age]}
      conditional_survival(): {in order: [time, age], by name: [time, age], required: [time, age]}
      columns of to_frame: [group, law, shape, shape_low, shape_high, scale, scale_low, scale_high,
          log_likelihood, aicc, failures, observations]
    frontier:
      attributes: [warnings]
      summary(): {in order: [], by name: [], required: []}
      to_dict(): {in order: [], by name: [], required: []}
      to_frame(): {in order: [], by name: [], required: []}
      columns of to_frame: [budget, current, objective, gap, budget_worth, status, availability, downtime,
          weighted_downtime, spend, loss, failures, restoration_time, crew_hours]
    plan:
      attributes: [warnings, status, reason]
      summary(): {in order: [], by name: [], required: []}
      to_dict(): {in order: [], by name: [], required: []}
      to_frame(): {in order: [], by name: [], required: []}
      columns of to_frame: [step, asset, policy, repair, structure, viable, note, interval, availability,
          downtime, spend, loss, failures, restoration_time, crew_hours, near_best_from, near_best_to,
          share_working, share_hidden, share_task, share_repair, sojourn_working, sojourn_hidden, sojourn_task,
        sojourn_repair]
    schedule_jobs:
      attributes: [warnings, status, reason, objective, bound]
      summary(): {in order: [], by name: [], required: []}
      to_dict(): {in order: [], by name: [], required: []}
      to_frame(): {in order: [], by name: [], required: []}
      columns of to_frame: [id, asset, task, start_period, end_period, start, end, due, shift, overdue, trade,
          crew, labour_hours, cost, online, stop]
    sensitivity:
      attributes: [warnings]
      summary(): {in order: [], by name: [], required: []}
      to_dict(): {in order: [], by name: [], required: []}
      to_frame(): {in order: [], by name: [], required: []}
      columns of to_frame: [figure, change, objective, availability, spend, limits_broken, replanned_objective,
        regret]
    simulate:
      attributes: [warnings]
      summary(): {in order: [], by name: [], required: []}
      to_dict(): {in order: [], by name: [], required: []}
      to_frame(): {in order: [], by name: [], required: []}
      columns of to_frame: [asset, policy, repair, interval, simulated, note, spend_variance_share,
          availability_planned, availability_mean, availability_standard_error, availability_low,
          availability_high, availability_p10, availability_p50, availability_p90, downtime_planned,
          downtime_mean, downtime_standard_error, downtime_low, downtime_high, downtime_p10, downtime_p50,
          downtime_p90, spend_planned, spend_mean, spend_standard_error, spend_low, spend_high, spend_p10,
          spend_p50, spend_p90, loss_planned, loss_mean, loss_standard_error, loss_low, loss_high, loss_p10,
          loss_p50, loss_p90, failures_planned, failures_mean, failures_standard_error, failures_low,
          failures_high, failures_p10, failures_p50, failures_p90, crew_hours_planned, crew_hours_mean,
          crew_hours_standard_error, crew_hours_low, crew_hours_high, crew_hours_p10, crew_hours_p50,
          crew_hours_p90, restoration_time_planned, restoration_time_mean, restoration_time_standard_error,
          restoration_time_low, restoration_time_high, restoration_time_p10, restoration_time_p50,
          restoration_time_p90]
    solve_model:
      attributes: [warnings]
      summary(): {in order: [], by name: [], required: []}
      to_dict(): {in order: [], by name: [], required: []}
      to_frame(): {in order: [], by name: [], required: []}
      columns of to_frame: [name, up, kind, share, mean_sojourn, frequency, visit_share, restoration_time]
    solve_system:
      attributes: [warnings]
      summary(): {in order: [], by name: [], required: []}
      to_dict(): {in order: [], by name: [], required: []}
      to_frame(): {in order: [], by name: [], required: []}
      columns of to_frame: [output, probability]
    forecast:
      attributes: [warnings]
      summary(): {in order: [], by name: [], required: []}
      to_dict(): {in order: [], by name: [], required: []}
      to_frame(): {in order: [], by name: [], required: []}
      columns of to_frame: [year, failures, tasks, spend, loss, downtime, crew_hours, budget, over_budget,
          overrun_chance, spend_p10, spend_p50, spend_p90, loss_p10, loss_p50, loss_p90, failures_p10,
          failures_p50, failures_p90]
    spares:
      attributes: [warnings]
      summary(): {in order: [], by name: [], required: []}
      to_dict(): {in order: [], by name: [], required: []}
      to_frame(): {in order: [], by name: [], required: []}
      columns of to_frame: [name, demand, stock, fill_rate, backorders, wait, holding_cost, waiting_cost, pays,
        break_even]
  InputError:
    attributes: [problems]
    is a: [ValueError, Exception]
commands:
  maintopt:
    in order: []
    with a value: []
    switches: [--version]
    required: []
  import:
    in order: [argument 1]
    with a value: [--out, --downtime-cost]
    switches: [--yes]
    required: [argument 1, --out]
  init:
    in order: [argument 1]
    with a value: []
    switches: [--excel]
    required: [argument 1]
  check:
    in order: [argument 1]
    with a value: [--out]
    switches: [--json]
    required: [argument 1]
  evaluate:
    in order: [argument 1]
    with a value: [--optimise, --optimize, --out]
    switches: [--json]
    required: [argument 1]
  plan:
    in order: [argument 1]
    with a value: [--write-model, --objective, --budget, --intervals, --method, --time-limit, --out,
        --previous]
    switches: [--json, --replan, --full]
    required: [argument 1]
  schedule:
    in order: [argument 1]
    with a value: [--objective, --time-limit, --out, --previous]
    switches: [--json, --replan, --full]
    required: [argument 1]
  serve:
    in order: [argument 1]
    with a value: [--port]
    switches: [--no-browser]
    required: []
  compare:
    in order: [argument 1]
    with a value: [--objective, --budget, --intervals, --method, --time-limit, --out]
    switches: [--json]
    required: [argument 1]
  frontier:
    in order: [argument 1]
    with a value: [--points, --objective, --budget, --intervals, --time-limit, --out]
    switches: [--json]
    required: [argument 1]
  sensitivity:
    in order: [argument 1]
    with a value: [--change, --objective, --budget, --intervals, --time-limit, --out]
    switches: [--json]
    required: [argument 1]
  simulate:
    in order: [argument 1]
    with a value: [--runs, --years, --seed, --objective, --budget, --intervals, --method, --time-limit, --out]
    switches: [--json]
    required: [argument 1]
  interval:
    in order: []
    with a value: [--shape, --scale, --mean-life, --law, --hidden-share, --downtime-cost, --failure-cost,
        --hours-per-year, --age, --task-duration, --task-cost, --task-renewal, --detection, --false-alarm,
        --induced-failure, --repair-duration, --repair-cost, --repair-renewal, --pf-interval,
        --planned-duration, --planned-cost, --optimise, --rhythm, --min-interval, --max-interval,
        --interval-step, --min-availability, --current-interval, --out, --discount-rate]
    switches: [--online, --json]
    required: []
  fit:
    in order: [argument 1]
    with a value: [--law, --shape, --at, --ahead, --sheet, --decimal, --encoding, --out]
    switches: [--recurrent, --lives, --json]
    required: [argument 1]
  model:
    in order: [argument 1]
    with a value: [--at, --start, --optimise, --sweep, --export, --out]
    switches: [--full, --json]
    required: [argument 1]
  system:
    in order: [argument 1]
    with a value: [--at, --outages, --out]
    switches: [--json]
    required: [argument 1]
  convert:
    in order: [argument 1, argument 2]
    with a value: []
    switches: [--force, --json]
    required: [argument 1, argument 2]
  schema:
    in order: [argument 1]
    with a value: [--out]
    switches: [--json]
    required: []
  export:
    in order: [argument 1]
    with a value: [--to, --review, --previous, --objective, --budget, --intervals, --method, --time-limit,
        --out]
    switches: [--replan, --json]
    required: [argument 1, --to]
  spares:
    in order: [argument 1]
    with a value: [--budget, --out]
    switches: [--json]
    required: [argument 1]
  forecast:
    in order: [argument 1]
    with a value: [--years, --objective, --budget, --intervals, --method, --time-limit, --out]
    switches: [--json]
    required: [argument 1]
keys of files:
  case:
    top:
      keys: [format, name, note, currency, assets, tasks, repairs, policies, modes, routines, options,
          intensity, groups, strategy_sets, plan, schedule, history, reading, parts]
      required: [format, assets]
    format:
      choices: [1]
    assets[]:
      keys: [id, type, law, shape, scale, mean_life, hidden_share, importance, min_availability, downtime_cost,
        failure_cost, hours_per_year, use_per_year, ageing, age, department, model, current_policy,
          current_repair, current_interval, pinned_policy, pinned_repair, capacity, last_overhaul,
          last_task_date, last_task_place, description]
      required: [id]
    assets[].law:
      choices: [weibull, exponential, lognormal, gamma, normal]
    tables that take a source: [assets, 'assets[]', tasks, 'tasks[]', repairs, 'repairs[]', policies, 'policies[]',
      modes, 'modes[]', routines, 'routines[]', options, 'options[]', intensity, 'intensity[]', groups, 'groups[]',
      strategy_sets, 'strategy_sets[]', plan.lines, 'plan.lines[]', plan.department_budgets, 'plan.department_budgets[]',
      schedule.crews, 'schedule.crews[]', schedule.blackouts, 'schedule.blackouts[]', schedule.load, 'schedule.load[]',
      schedule.exclusions, 'schedule.exclusions[]', schedule.pins, 'schedule.pins[]', schedule.assets, 'schedule.assets[]',
      schedule.jobs, 'schedule.jobs[]', history.lives, 'history.lives[]', history.orders, 'history.orders[]',
        history.in_service, 'history.in_service[]', history, 'history[]', parts, 'parts[]', schedule.stops, 'schedule.stops[]',
      history.readings, 'history.readings[]']
    a source:
      keys: [decimal, date_order, encoding, empty, totals, file, sheet, columns, values, units, defaults, skip,
        keep, header, fill_down, repeats]
      required: [file]
    a source.decimal:
      choices: [., ',', point, comma]
    a source.date_order:
      choices: [dmy, mdy, ymd]
    a source.repeats:
      choices: [skip, number]
    tasks[]:
      keys: [name, applies_to, code, duration, cost, renewal, detection, false_alarm, induced_failure, crew,
          trade, tolerance, instructions, parts, pm_number]
      required: [name, duration, cost]
    repairs[]:
      keys: [name, applies_to, duration, cost, renewal, crew, trade, part]
      required: [name, duration, cost]
    policies[]:
      keys: [name, applies_to, cycle, interval, min_interval, max_interval, interval_step, max_assets,
          structure, inspections, current_repairs, rhythm, basis, counts_from, due_on]
      required: [name]
    policies[].interval:
      choices: [optimal]
    policies[].rhythm:
      choices: [restart, fixed]
    policies[].basis:
      choices: [running, calendar]
    policies[].counts_from:
      choices: [due, completion]
    modes[]:
      keys: [name, applies_to, law, shape, scale, mean_life, hidden, protective, max_unavailability,
          pf_interval, repair_duration, repair_cost, repair_renewal, planned_duration, planned_cost,
          failure_cost, part, trade]
      required: [name]
    modes[].law:
      choices: [weibull, exponential, lognormal, gamma, normal]
    routines[]:
      keys: [name, applies_to, action, modes, why_kept, effectiveness, online, duration, cost, crew, trade,
          tolerance, current_interval, interval, min_interval, max_interval, basis, counts_from, last_done,
          due_on, replaces, instructions, parts, pm_number]
      required: [name, action]
    routines[].action:
      choices: [inspect, renew, keep]
    routines[].interval:
      choices: [optimal]
    routines[].basis:
      choices: [running, calendar]
    routines[].counts_from:
      choices: [due, completion]
    options[]:
      keys: [asset, policy, availability, spend, loss, restoration_time]
      required: [asset, policy, availability, spend]
    intensity[]:
      keys: [step, applies_to, factor]
      required: [step, factor]
    groups[]:
      keys: [name, assets, needed, min_availability, common_cause]
      required: [name, assets]
    strategy_sets[]:
      keys: [name, current, policies, repairs]
      required: [name]
    plan:
      keys: [objective, budget, relative_budget, weighted_budget, min_availability, fleet_availability,
          max_restoration_time, crew_hours, lines, department_budgets, same_by_type, steps, change_cost,
          intervals, frequencies, max_change, method, gap, time_limit, discount_rate]
      required: []
    plan.objective:
      choices: [downtime, restoration_time, cost]
    plan.lines[]:
      keys: [name, assets, min_availability, shared_stops, stop_duration, stop_cost, stop_crew, downtime_cost,
          importance]
      required: [assets]
    plan.department_budgets[]:
      keys: [department, budget]
      required: [department, budget]
    plan.intervals:
      choices: [joint, max_availability, min_cost]
    plan.method:
      choices: [exact, least_element]
    schedule:
      keys: [start, period, periods, objective, crew_limit, crew_hours, crews, working_days, working_hours,
          holidays, blackouts, demand, reserve_margin, load, load_step, exclusions, pins, tolerance, overdue,
          assets, jobs, time_limit, stops, frozen]
      required: []
    schedule.objective:
      choices: [min_shift, level_crew, level_reserve, min_risk]
    schedule.crews[]:
      keys: [trade, people, hours]
      required: [trade]
    schedule.blackouts[]:
      keys: [name, start, end, assets, tasks, yearly]
      required: [start]
    schedule.load[]:
      keys: [load]
      required: [load]
    schedule.exclusions[]:
      keys: [name, assets, max_out]
      required: [assets]
    schedule.pins[]:
      keys: [job, start, period, done]
      required: [job]
    schedule.overdue:
      choices: [restart, keep_rhythm]
    schedule.assets[]:
      keys: [id, capacity, forced_outage_rate]
      required: [id]
    schedule.jobs[]:
      keys: [id, asset, task, capacity, forced_outage_rate, earliest, latest, due, periods, duration, crew,
          trade, weight, instructions, parts]
      required: [id]
    history:
      keys: [lives, recurrent, orders, failures, follow_ups, preventive, renewals, also_renews, standby, since,
        until, as_new, in_service, merge_within, hours_per_year, labour_rate, bad_rows, law, shape, readings]
      required: []
    history.lives[]:
      keys: [time, event, censored, entry, lower, upper, count, group, id, mode]
      required: []
    history.orders[]:
      keys: [asset, type, order, start, end, duration, labour_hours, cost, kind, text, mode, status]
      required: [asset]
    history.in_service[]:
      keys: [asset, type, as_new, since, retired]
      required: [asset]
    history.bad_rows:
      choices: [refuse, set_aside]
    history.law:
      choices: [weibull, exponential, lognormal, gamma, normal]
    history[]:
      keys: [time, event, censored, entry, lower, upper, count, group, id, mode]
      required: []
    reading:
      keys: [decimal, date_order, encoding, empty, totals]
      required: []
    reading.decimal:
      choices: [., ',', point, comma]
    reading.date_order:
      choices: [dmy, mdy, ymd]
    parts[]:
      keys: [name, price, lead_time, holding_rate, stock]
      required: [name, price, lead_time]
    parts[].stock:
      choices: [optimal]
    schedule.stops[]:
      keys: [line, dates, repeat, duration, only]
      required: []
    history.readings[]:
      keys: [asset, date, reading]
      required: [asset, date]
  model:
    top:
      keys: [format, name, note, currency, start, optimise, parameters, states, transitions, variants,
          components, groups, up_when, reading]
      required: [format]
    format:
      choices: [1]
    optimise:
      choices: [availability, cost]
    parameters.*:
      choices: [optimal]
      keys: [min, max, step]
      required: []
    states[]:
      keys: [name, up, cost_rate, kind]
      required: [name]
    states[].kind:
      choices: [working, hidden, task, repair]
    tables that take a source: [states, 'states[]', transitions, 'transitions[]', variants, 'variants[]',
        components, 'components[]', groups, 'groups[]']
    a source:
      keys: [decimal, date_order, encoding, empty, totals, file, sheet, columns, values, units, defaults, skip,
        keep, header, fill_down, repeats]
      required: [file]
    a source.decimal:
      choices: [., ',', point, comma]
    a source.date_order:
      choices: [dmy, mdy, ymd]
    a source.repeats:
      choices: [skip, number]
    transitions[]:
      keys: [from, to, after, rate, probability, cost, variant, ages]
      required: [from, to]
    transitions[].after:
      keys: [law, shape, scale, mean, mean_life]
      required: []
    transitions[].after.law:
      choices: [weibull, exponential, lognormal, gamma, normal]
    variants[]:
      keys: [state, name, cost_rate]
      required: [state, name]
    components[]:
      keys: [name, model, quantity]
      required: [name, model]
    groups[]:
      keys: [name, of, needed]
      required: [name, of]
    reading:
      keys: [decimal, date_order, encoding, empty, totals]
      required: []
    reading.decimal:
      choices: [., ',', point, comma]
    reading.date_order:
      choices: [dmy, mdy, ymd]
  system:
    top:
      keys: [format, name, note, currency, capacity_unit, units, layout, needed, standby, standby_factor,
          switch, crews, repair_order, blocks, derated, failure_flow, capacity_step, load, load_step,
          load_start, outages, sizing, sweep, reading]
      required: [format, units]
    format:
      choices: [1]
    units[]:
      keys: [id, quantity, capacity, failure_rate, mean_life, law, shape, scale, repair_rate, mean_repair,
          availability, forced_outage_rate, cost, part_of]
      required: [id]
    units[].law:
      choices: [weibull, exponential, lognormal, gamma, normal]
    tables that take a source: [units, 'units[]', blocks, 'blocks[]', derated, 'derated[]', failure_flow, 'failure_flow[]',
      load, 'load[]', outages, 'outages[]']
    a source:
      keys: [decimal, date_order, encoding, empty, totals, file, sheet, columns, values, units, defaults, skip,
        keep, header, fill_down, repeats]
      required: [file]
    a source.decimal:
      choices: [., ',', point, comma]
    a source.date_order:
      choices: [dmy, mdy, ymd]
    a source.repeats:
      choices: [skip, number]
    layout:
      choices: [parallel, series]
    standby:
      choices: [hot, warm, cold]
    crews:
      choices: [unlimited]
    repair_order:
      choices: [queue, shared]
    blocks[]:
      keys: [name, layout, needed, standby, standby_factor, switch, crews, repair_order, part_of, quantity,
          cost]
      required: [name]
    blocks[].layout:
      choices: [parallel, series]
    blocks[].standby:
      choices: [hot, warm, cold]
    blocks[].crews:
      choices: [unlimited]
    blocks[].repair_order:
      choices: [queue, shared]
    derated[]:
      keys: [unit, capacity, share]
      required: [unit, capacity, share]
    failure_flow[]:
      keys: [unit, time, failure_rate]
      required: [unit, time, failure_rate]
    load[]:
      keys: [load]
      required: [load]
    outages[]:
      keys: [asset, start, end]
      required: [asset, start, end]
    sizing:
      keys: [min_availability, min_reliability, mission, min_mean_life, max_lole, budget, max_added, standby,
          standby_factor, switch]
      required: []
    sizing.standby:
      choices: [hot, warm, cold]
    sweep:
      keys: [failure_rate, repair_rate, units]
      required: []
    reading:
      keys: [decimal, date_order, encoding, empty, totals]
      required: []
    reading.decimal:
      choices: [., ',', point, comma]
    reading.date_order:
      choices: [dmy, mdy, ymd]
  schedule:
    top:
      keys: [format, name, note, schedule, reading]
      required: [format, schedule]
    format:
      choices: [1]
    schedule:
      keys: [start, period, periods, objective, crew_limit, crew_hours, crews, working_days, working_hours,
          holidays, blackouts, demand, reserve_margin, load, load_step, exclusions, pins, tolerance, overdue,
          assets, jobs, time_limit, stops, frozen]
      required: []
    schedule.objective:
      choices: [min_shift, level_crew, level_reserve, min_risk]
    schedule.crews[]:
      keys: [trade, people, hours]
      required: [trade]
    tables that take a source: [schedule.crews, 'schedule.crews[]', schedule.blackouts, 'schedule.blackouts[]',
      schedule.load, 'schedule.load[]', schedule.exclusions, 'schedule.exclusions[]', schedule.pins, 'schedule.pins[]',
      schedule.assets, 'schedule.assets[]', schedule.jobs, 'schedule.jobs[]', schedule.stops, 'schedule.stops[]']
    a source:
      keys: [decimal, date_order, encoding, empty, totals, file, sheet, columns, values, units, defaults, skip,
        keep, header, fill_down, repeats]
      required: [file]
    a source.decimal:
      choices: [., ',', point, comma]
    a source.date_order:
      choices: [dmy, mdy, ymd]
    a source.repeats:
      choices: [skip, number]
    schedule.blackouts[]:
      keys: [name, start, end, assets, tasks, yearly]
      required: [start]
    schedule.load[]:
      keys: [load]
      required: [load]
    schedule.exclusions[]:
      keys: [name, assets, max_out]
      required: [assets]
    schedule.pins[]:
      keys: [job, start, period, done]
      required: [job]
    schedule.overdue:
      choices: [restart, keep_rhythm]
    schedule.assets[]:
      keys: [id, capacity, forced_outage_rate]
      required: [id]
    schedule.jobs[]:
      keys: [id, asset, task, capacity, forced_outage_rate, earliest, latest, due, periods, duration, crew,
          trade, weight, instructions, parts]
      required: [id]
    reading:
      keys: [decimal, date_order, encoding, empty, totals]
      required: []
    reading.decimal:
      choices: [., ',', point, comma]
    reading.date_order:
      choices: [dmy, mdy, ymd]
    schedule.stops[]:
      keys: [line, dates, repeat, duration, only]
      required: []
  history:
    top:
      keys: [format, name, note, history, state_log, reading]
      required: [format]
    format:
      choices: [1]
    history:
      keys: [lives, recurrent, orders, failures, follow_ups, preventive, renewals, also_renews, standby, since,
        until, as_new, in_service, merge_within, hours_per_year, labour_rate, bad_rows, law, shape, readings]
      required: []
    history.lives[]:
      keys: [time, event, censored, entry, lower, upper, count, group, id, mode]
      required: []
    tables that take a source: [history.lives, 'history.lives[]', history.orders, 'history.orders[]',
        history.in_service, 'history.in_service[]', history, 'history[]', state_log.readings, 'state_log.readings[]',
      state_log.intervals, 'state_log.intervals[]', history.readings, 'history.readings[]']
    a source:
      keys: [decimal, date_order, encoding, empty, totals, file, sheet, columns, values, units, defaults, skip,
        keep, header, fill_down, repeats]
      required: [file]
    a source.decimal:
      choices: [., ',', point, comma]
    a source.date_order:
      choices: [dmy, mdy, ymd]
    a source.repeats:
      choices: [skip, number]
    history.orders[]:
      keys: [asset, type, order, start, end, duration, labour_hours, cost, kind, text, mode, status]
      required: [asset]
    history.in_service[]:
      keys: [asset, type, as_new, since, retired]
      required: [asset]
    history.bad_rows:
      choices: [refuse, set_aside]
    history.law:
      choices: [weibull, exponential, lognormal, gamma, normal]
    history[]:
      keys: [time, event, censored, entry, lower, upper, count, group, id, mode]
      required: []
    state_log:
      keys: [readings, intervals, up, every, between, since, until, model, bad_rows]
      required: [up]
    state_log.readings[]:
      keys: [asset, time, state]
      required: [time, state]
    state_log.intervals[]:
      keys: [asset, state, start, end, duration]
      required: [state, start]
    state_log.model:
      choices: [semi_markov, markov]
    state_log.bad_rows:
      choices: [refuse, set_aside]
    reading:
      keys: [decimal, date_order, encoding, empty, totals]
      required: []
    reading.decimal:
      choices: [., ',', point, comma]
    reading.date_order:
      choices: [dmy, mdy, ymd]
    history.readings[]:
      keys: [asset, date, reading]
      required: [asset, date]
keys of JSON:
  check case.yaml:
    top: [rows, strategies, not_viable, warnings]
    rows: [assets, tasks, repairs, policies, options, groups, strategy_sets]
    not_viable[]: [policy, repair, assets, note]
  evaluate case.yaml:
    top: [optimise, strategies, frequencies, cycles, history, warnings]
    strategies[]: [asset, policy, repair, structure, viable, note, interval, near_best, availability, downtime,
      spend, loss, failures, restoration_time, crew_hours, shares, sojourn, routines, modes]
    strategies[].shares: [working, hidden, task, repair]
    strategies[].sojourn: [working, hidden, task, repair]
  plan case.yaml:
    top: [status, reason, least_budget, total, total_bound, bound_covers, steps, baselines, free_intervals,
        cycles, schedule, history, back_test, warnings]
    steps[]: [step, objective, bound, gap, availability, downtime, weighted_downtime, spend, loss, failures,
        restoration_time, crew_hours, budget_worth, limits, assets, lines]
    steps[].limits[]: [name, used, allowed, met, binds]
    steps[].assets[]: [asset, policy, repair, structure, viable, note, interval, near_best, availability,
        downtime, spend, loss, failures, restoration_time, crew_hours, shares, sojourn, routines, modes]
    steps[].assets[].shares: [working, hidden, task, repair]
    steps[].assets[].sojourn: [working, hidden, task, repair]
    baselines[]: [name, status, availability, downtime, weighted_downtime, spend, loss, failures,
        restoration_time, crew_hours, limits_broken, note]
    schedule: [status, reason, objective, bound, gap, minimised, lole, lole_level_reserve,
        lole_without_outages, jobs, overdue, deferred, clashes, extra_crew, cycles, warnings, stops, changes,
        new_failures]
    schedule.jobs[]: [id, asset, task, start_period, end_period, start, end, due, shift, overdue, trade, crew,
        labour_hours, cost, online, stop]
  plan fitted-case.yaml:
    top: [status, reason, least_budget, total, total_bound, bound_covers, steps, baselines, free_intervals,
        cycles, schedule, history, back_test, warnings]
    steps[]: [step, objective, bound, gap, availability, downtime, weighted_downtime, spend, loss, failures,
        restoration_time, crew_hours, budget_worth, limits, assets, lines]
    steps[].assets[]: [asset, policy, repair, structure, viable, note, interval, near_best, availability,
        downtime, spend, loss, failures, restoration_time, crew_hours, shares, sojourn, routines, modes]
    steps[].assets[].shares: [working, hidden, task, repair]
    steps[].assets[].sojourn: [working, hidden, task, repair]
    history: [fits, log, interval_ranges, modes, figures]
    history.fits[]: [group, mode, law, parameters, log_likelihood, failures, observations, aicc, mean_life,
        standard_deviation, limits, wald_limits, chi_squared, kolmogorov_smirnov, rank_regression, assets,
        ageing, verdict]
    history.fits[].parameters: [shape, scale]
    history.fits[].limits: [level, method, shape, scale]
    history.fits[].wald_limits: [level, method, shape, scale]
    history.fits[].chi_squared: [statistic, p_value, note]
    history.fits[].kolmogorov_smirnov: [statistic, p_value, note]
    history.fits[].rank_regression: [shape, scale, r_squared, note]
    history.interval_ranges[]: [asset, policy, repair, best, low, high, regret]
  compare case.yaml:
    top: [reference, sets, methods, warnings]
    sets[]: [name, status, availability, downtime, weighted_downtime, spend, loss, failures, restoration_time,
        crew_hours, limits_broken, note, objective, joint_gain, changed, assets]
    sets[].assets[]: [asset, policy, repair, structure, viable, note, interval, near_best, availability,
        downtime, spend, loss, failures, restoration_time, crew_hours, shares, sojourn, routines, modes]
    sets[].assets[].shares: [working, hidden, task, repair]
    sets[].assets[].sojourn: [working, hidden, task, repair]
    methods[]: [name, status, availability, downtime, weighted_downtime, spend, loss, failures,
        restoration_time, crew_hours, limits_broken, note, objective, joint_gain, changed, assets]
    methods[].assets[]: [asset, policy, repair, structure, viable, note, interval, near_best, availability,
        downtime, spend, loss, failures, restoration_time, crew_hours, shares, sojourn, routines, modes]
    methods[].assets[].shares: [working, hidden, task, repair]
    methods[].assets[].sojourn: [working, hidden, task, repair]
  frontier case.yaml --points 3:
    top: [reason, least_budget, full_budget, points, warnings]
    points[]: [budget, current, objective, gap, budget_worth, status, availability, downtime,
        weighted_downtime, spend, loss, failures, restoration_time, crew_hours]
  sensitivity case.yaml:
    top: [status, reason, objective, spend, scenarios, fragile, warnings]
    scenarios[]: [figure, change, objective, availability, spend, limits_broken, replanned_objective, regret]
    fragile[]: [asset, planned, scenario, better, gain, falls_short]
  simulate case.yaml --runs 200 --years 2:
    top: [status, reason, seed, runs, agrees, long_run, years, assets, warnings]
    long_run: [availability, downtime, spend, loss, failures, crew_hours, budget, overrun_chance, limits]
    long_run.availability: [planned, mean, standard_error, low, high, p10, p50, p90]
    long_run.downtime: [planned, mean, standard_error, low, high, p10, p50, p90]
    long_run.spend: [planned, mean, standard_error, low, high, p10, p50, p90]
    long_run.loss: [planned, mean, standard_error, low, high, p10, p50, p90]
    long_run.failures: [planned, mean, standard_error, low, high, p10, p50, p90]
    long_run.crew_hours: [planned, mean, standard_error, low, high, p10, p50, p90]
    long_run.limits[]: [name, allowed, chance, nine_in_ten]
    years[]: [year, availability, downtime, spend, loss, failures, crew_hours, budget, overrun_chance, limits]
    years[].availability: [planned, mean, standard_error, low, high, p10, p50, p90]
    years[].downtime: [planned, mean, standard_error, low, high, p10, p50, p90]
    years[].spend: [planned, mean, standard_error, low, high, p10, p50, p90]
    years[].loss: [planned, mean, standard_error, low, high, p10, p50, p90]
    years[].failures: [planned, mean, standard_error, low, high, p10, p50, p90]
    years[].crew_hours: [planned, mean, standard_error, low, high, p10, p50, p90]
    years[].limits[]: [name, allowed, chance, nine_in_ten]
    assets[]: [asset, policy, repair, interval, simulated, note, spend_variance_share, availability, downtime,
        spend, loss, failures, crew_hours, restoration_time]
    assets[].availability: [planned, mean, standard_error, low, high, p10, p50, p90]
    assets[].downtime: [planned, mean, standard_error, low, high, p10, p50, p90]
    assets[].spend: [planned, mean, standard_error, low, high, p10, p50, p90]
    assets[].loss: [planned, mean, standard_error, low, high, p10, p50, p90]
    assets[].failures: [planned, mean, standard_error, low, high, p10, p50, p90]
    assets[].crew_hours: [planned, mean, standard_error, low, high, p10, p50, p90]
    assets[].restoration_time: [planned, mean, standard_error, low, high, p10, p50, p90]
  schedule jobs.yaml:
    top: [status, reason, objective, bound, gap, minimised, lole, lole_level_reserve, lole_without_outages,
        jobs, overdue, deferred, clashes, extra_crew, cycles, warnings, stops, changes, new_failures]
    jobs[]: [id, asset, task, start_period, end_period, start, end, due, shift, overdue, trade, crew,
        labour_hours, cost, online, stop]
  schedule crowded-jobs.yaml:
    top: [status, reason, objective, bound, gap, minimised, lole, lole_level_reserve, lole_without_outages,
        jobs, overdue, deferred, clashes, extra_crew, cycles, warnings, stops, changes, new_failures]
    clashes[]: [limit, period, start, needed, allowed, unit, jobs]
    extra_crew[]: [limit, extra, unit]
  interval --shape 2.5 --scale 1000 --task-cost 1 --repair-cost 5 --current-interval 700:
    top: [optimise, viable, note, interval, near_best, availability, downtime, spend, loss, failures,
        restoration_time, crew_hours, shares, sojourn, routines, modes, mean_remaining_life, no_planned_work,
        current, warnings]
    shares: [working, hidden, task, repair]
    sojourn: [working, hidden, task, repair]
    no_planned_work: [viable, note, interval, near_best, availability, downtime, spend, loss, failures,
        restoration_time, crew_hours, shares, sojourn, routines, modes]
    no_planned_work.shares: [working, hidden, task, repair]
    no_planned_work.sojourn: [working, hidden, task, repair]
    current: [viable, note, interval, near_best, availability, downtime, spend, loss, failures,
        restoration_time, crew_hours, shares, sojourn, routines, modes]
    current.shares: [working, hidden, task, repair]
    current.sojourn: [working, hidden, task, repair]
  fit lives.csv --law weibull --at 5000 --ahead 1000:
    top: [fits, time_unit, groups, combined, log, warnings]
    fits[]: [group, mode, law, parameters, log_likelihood, failures, observations, aicc, mean_life,
        standard_deviation, limits, wald_limits, chi_squared, kolmogorov_smirnov, rank_regression]
    fits[].parameters: [shape, scale]
    fits[].limits: [level, method, shape, scale]
    fits[].wald_limits: [level, method, shape, scale]
    fits[].chi_squared: [statistic, p_value, note]
    fits[].kolmogorov_smirnov: [statistic, p_value, note]
    fits[].rank_regression: [shape, scale, r_squared, note]
    groups[]: [group, mode, refused, not_fitted, ageing, verdict, repairable, remaining_life, survival,
        weibayes]
    groups[].remaining_life: [law, ahead, by_age]
    groups[].remaining_life.by_age[]: [age, conditional_survival, mean_remaining_life]
    groups[].survival: [method, given_age, by_age]
    groups[].survival.by_age[]: [age, survival, low, high]
  fit history.yaml --law weibull:
    top: [fits, time_unit, groups, combined, log, warnings]
    fits[]: [group, mode, law, parameters, log_likelihood, failures, observations, aicc, mean_life,
        standard_deviation, limits, wald_limits, chi_squared, kolmogorov_smirnov, rank_regression]
    fits[].parameters: [shape, scale]
    fits[].limits: [level, method, shape, scale]
    fits[].wald_limits: [level, method, shape, scale]
    fits[].chi_squared: [statistic, p_value, note]
    fits[].kolmogorov_smirnov: [statistic, p_value, note]
    fits[].rank_regression: [shape, scale, r_squared, note]
    groups[]: [group, mode, refused, not_fitted, ageing, verdict, repairable, remaining_life, survival,
        weibayes]
    groups[].repairable: [assets, failures, looks_like, laplace, lewis_robinson, power_law, mean_cumulative]
    groups[].repairable.laplace: [statistic, p_value, note]
    groups[].repairable.lewis_robinson: [statistic, p_value, note]
    groups[].repairable.power_law: [parameters, limits, log_likelihood]
    groups[].repairable.power_law.parameters: [shape, scale]
    groups[].repairable.power_law.limits: [level, method, shape, scale]
    groups[].repairable.mean_cumulative[]: [age, mean, low, high]
    groups[].remaining_life: [law, ahead, by_age]
    groups[].remaining_life.by_age[]: [age, conditional_survival, mean_remaining_life]
    groups[].survival: [method, given_age, by_age]
    groups[].survival.by_age[]: [age, survival, low, high]
    log: [rows, used, merged, set_aside, reasons, since, until, work, assets]
    log.reasons[]: [outcome, reason, rows]
    log.work[]: [group, work, count, mean_duration, median_duration, mean_cost, median_cost]
    log.assets[]: [asset, group, stoppages, failures, downtime, availability, cost, age, mtbf, mttr]
  fit state-log.yaml:
    top: [fits, availability, observed_availability, states, graph, log, warnings]
    states[]: [name, up, time, readings, stays, mean_sojourn, observed_share, model_share, deviation_percent,
        exponential, exponential_test]
    states[].exponential_test: [statistic, p_value, note]
    graph: [format, name, start, states, transitions]
    graph.states[]: [name, up]
    graph.transitions[]: [from, to, rate]
    log: [rows, used, merged, set_aside, reasons]
    log.reasons[]: [outcome, reason, rows]
  model graph.yaml --sweep mending=10,20:
    top: [availability, unavailability, cost_rate, failure_frequency, stop_frequency, mean_up_time,
        mean_down_time, mean_time_to_failure, restoration_time, parameters, states, start, optimise, near_best,
      variants, strategy_count, strategies, closed_classes, embedded_chain, transient, transient_error,
        settling_time, terms, sweep, method, warnings]
    parameters: [interval, mending]
    states[]: [name, up, kind, share, mean_sojourn, frequency, visit_share, restoration_time]
    near_best: [interval]
    variants: [repair]
    strategies[]: [parameters, variants, availability, unavailability, cost_rate, note]
    strategies[].parameters: [interval]
    strategies[].variants: [repair]
    closed_classes[]: [states, probability]
    embedded_chain[]: [from, to, probability, frequency]
    sweep[]: [parameters, variants, availability, unavailability, cost_rate, note]
    sweep[].parameters: [mending, interval]
    sweep[].variants: [repair]
  model pump.yaml --at 10:
    top: [availability, unavailability, cost_rate, failure_frequency, stop_frequency, mean_up_time,
        mean_down_time, mean_time_to_failure, restoration_time, parameters, states, start, optimise, near_best,
      variants, strategy_count, strategies, closed_classes, embedded_chain, transient, transient_error,
        settling_time, terms, sweep, method, warnings]
    states[]: [name, up, kind, share, mean_sojourn, frequency, visit_share, restoration_time]
    strategies[]: [parameters, variants, availability, unavailability, cost_rate, note]
    closed_classes[]: [states, probability]
    embedded_chain[]: [from, to, probability, frequency]
    transient[]: [time, availability, unavailability, mean_availability, reliability, probabilities]
    transient[].probabilities: [working, repair]
    terms[]: [decay, frequency, power, cosine, sine]
    terms[].cosine: [working, repair]
    terms[].sine: [working, repair]
  model components.yaml --at 10:
    top: [availability, unavailability, cost_rate, failure_frequency, stop_frequency, mean_up_time,
        mean_down_time, mean_time_to_failure, restoration_time, parameters, states, components, transient,
        transient_error, settling_time, terms, sweep, method, warnings]
    states[]: [name, up, kind, share, mean_sojourn, frequency, visit_share, restoration_time]
    components[]: [name, quantity, unavailability_caused, availability, unavailability, cost_rate,
        failure_frequency, stop_frequency, mean_up_time, mean_down_time, mean_time_to_failure,
        restoration_time, parameters, states, start, optimise, near_best, variants, strategy_count, strategies,
      closed_classes, embedded_chain]
    components[].states[]: [name, up, kind, share, mean_sojourn, frequency, visit_share, restoration_time]
    components[].strategies[]: [parameters, variants, availability, unavailability, cost_rate, note]
    components[].closed_classes[]: [states, probability]
    components[].embedded_chain[]: [from, to, probability, frequency]
    transient[]: [time, availability, unavailability, mean_availability, reliability, probabilities]
    transient[].probabilities: [up, down]
  system system.yaml --at 100:
    top: [availability, unavailability, expected_output, failures, mean_up_time, mean_down_time, lolp, lole,
        lole_days, eens, with_outages, mean_life, life_variance, life_quantiles, reliability, without_repair,
        critical_share, redundancy_multiplicity, importance, sizing, sweep, working, states, capacity, method,
        warnings]
    with_outages: [lolp, lole, lole_days, eens]
    life_quantiles[]: [share, time]
    reliability[]: [time, value, failure_probability, density, intensity]
    without_repair: [mean_life, life_variance, life_quantiles, reliability]
    without_repair.life_quantiles[]: [share, time]
    without_repair.reliability[]: [time, value, failure_probability, density, intensity]
    importance[]: [name, count, down, birnbaum, criticality]
    sizing: [status, measure, target, before, value, cost, least_budget, stages]
    sizing.stages[]: [stage, unit, added, spares, cost, value]
    sweep[]: [failure_rate, repair_rate, availability, unavailability, expected_output, lole, mean_life]
    working[]: [count, probability]
    states[]: [failed, up, output, probability]
    capacity[]: [output, probability]
  plan case.yaml --budget 10:
    top: [status, reason, least_budget, total, total_bound, bound_covers, steps, baselines, free_intervals,
        cycles, schedule, history, back_test, warnings]
  schedule case.yaml:
    top: [status, reason, objective, bound, gap, minimised, lole, lole_level_reserve, lole_without_outages,
        jobs, overdue, deferred, clashes, extra_crew, cycles, warnings, stops, changes, new_failures]
    jobs[]: [id, asset, task, start_period, end_period, start, end, due, shift, overdue, trade, crew,
        labour_hours, cost, online, stop]
  check missing.yaml:
    top: [error, problems]
    problems[]: [message, file, sheet, row, column, line, key]
  convert case.yaml NEW.xlsx:
    top: [file, rows, warnings]
    rows: [assets, tasks, repairs, policies, groups, strategy_sets, plan.lines, plan.department_budgets]
  plan line-plant/case.yaml --previous line-plant/schedule.ics:
    top: [status, reason, least_budget, total, total_bound, bound_covers, steps, baselines, free_intervals,
        cycles, schedule, history, back_test, warnings]
    steps[]: [step, objective, bound, gap, availability, downtime, weighted_downtime, spend, loss, failures,
        restoration_time, crew_hours, annual_cost, present_value, budget_worth, limits, lines, assets]
    steps[].lines[]: [name, availability, stops, spend, loss]
    steps[].assets[]: [asset, policy, repair, structure, viable, note, interval, near_best, availability,
        downtime, spend, loss, failures, restoration_time, crew_hours, shares, sojourn, routines, modes,
        annual_cost, present_value]
    steps[].assets[].shares: [working, hidden, task, repair]
    steps[].assets[].sojourn: [working, hidden, task, repair]
    steps[].assets[].routines[]: [name, interval, current_interval, change, reason]
    steps[].assets[].modes[]: [name, failures, planned_repairs]
    baselines[]: [name, status, availability, downtime, weighted_downtime, spend, loss, failures,
        restoration_time, crew_hours, annual_cost, present_value, limits_broken, note]
    free_intervals: [name, status, availability, downtime, weighted_downtime, spend, loss, failures,
        restoration_time, crew_hours, annual_cost, present_value, limits_broken, note]
    schedule: [status, reason, objective, bound, gap, minimised, lole, lole_level_reserve,
        lole_without_outages, jobs, overdue, deferred, clashes, extra_crew, cycles, stops, changes,
        new_failures, warnings]
    schedule.jobs[]: [id, asset, task, start_period, end_period, start, end, due, shift, overdue, trade, crew,
        labour_hours, cost, online, stop]
    schedule.stops[]: [id, line, start, end, length, jobs, people, labour_hours, cost, set_by, crew_limit,
        fixed]
    schedule.stops[].people: [no trade]
  forecast line-plant/case.yaml --years 3:
    top: [status, reason, present_value, annual_cost, years, today, levelling, warnings]
    years[]: [year, failures, tasks, spend, loss, downtime, crew_hours, parts, budget, over_budget,
        overrun_chance, spread]
    years[].parts: [motor]
    years[].spread: [spend, loss, failures]
    years[].spread.spend: [planned, mean, standard_error, low, high, p10, p50, p90]
    years[].spread.loss: [planned, mean, standard_error, low, high, p10, p50, p90]
    years[].spread.failures: [planned, mean, standard_error, low, high, p10, p50, p90]
    today: [present_value, annual_cost, years]
    today.years[]: [year, failures, tasks, spend, loss, downtime, crew_hours, parts]
    today.years[].parts: [motor]
  spares line-plant/case.yaml --budget 5000:
    top: [budget, value, fill_rate, backorders, cost, parts, curve, warnings]
    parts[]: [name, demand, stock, fill_rate, backorders, wait, holding_cost, waiting_cost, pays, break_even]
    curve[]: [value, fill_rate, backorders, cost]
  export imported/case.yaml --to layout.yaml:
    top: [system, reason, rounding_cost, rounding_spend, unfilled, pms, warnings]
    pms[]: [asset, task, change, approved_interval, interval, next_due]
files written:
  check case.yaml:
    check.json: []
    check.xlsx: []
    not_viable.csv: [policy, repair, assets, note]
    report.html: []
  evaluate case.yaml:
    best.csv: [asset, policy, structure, repair, interval, near_best_from, near_best_to, availability, spend,
        loss, failures, restoration_time, note, viable, downtime, crew_hours, share_working, share_hidden,
        share_task, share_repair, sojourn_working, sojourn_hidden, sojourn_task, sojourn_repair]
    evaluate.json: []
    evaluate.xlsx: []
    report.html: []
    strategies.csv: [asset, policy, structure, repair, best, interval, near_best_from, near_best_to,
        availability, spend, loss, failures, restoration_time, note, viable, downtime, crew_hours,
        share_working, share_hidden, share_task, share_repair, sojourn_working, sojourn_hidden, sojourn_task,
        sojourn_repair]
  plan case.yaml:
    baselines.csv: [way, availability, downtime, objective, spend, loss, failures, restoration_time,
        limits_broken]
    changes.csv: [against, asset, old_strategy, old_interval, new_strategy, new_interval, saved, extra_spend]
    jobs.csv: [id, asset, task, start_period, end_period, start, end, due, shift, overdue, trade, crew,
        labour_hours, cost, online, stop]
    limits.csv: [limit, step, used, allowed, binds]
    periods.csv: [period, start, people_all_crews, planned_work_all_crews, expected_repairs_all_crews]
    plan.csv: [asset, step, type, policy, structure, repair, interval, interval_days, availability, downtime,
        spend, loss, failures, restoration_time, note, department, crew_hours, share_working, share_hidden,
        share_task, share_repair, sojourn_working, sojourn_hidden, sojourn_task, sojourn_repair]
    plan.json: []
    plan.xlsx: []
    report.html: []
    schedule.ics: []
    strategies.csv: [asset, verdict, policy, structure, repair, interval, availability, spend, loss, failures,
        restoration_time, viable, note]
    work-sheets.html: []
  plan fitted-case.yaml:
    fitted_laws.csv: [group, assets, failures, law, shape, shape_low, shape_high, scale, scale_low, scale_high,
      wear_out, test_of_fit]
    interval_ranges.csv: [asset, policy, repair, best, from, to, regret]
    plan.csv: [asset, step, type, policy, structure, repair, interval, interval_days, availability, downtime,
        spend, loss, failures, restoration_time, note, department, crew_hours, share_working, share_hidden,
        share_task, share_repair, sojourn_working, sojourn_hidden, sojourn_task, sojourn_repair]
    plan.json: []
    plan.xlsx: []
    report.html: []
    strategies.csv: [asset, verdict, policy, structure, repair, interval, availability, spend, loss, failures,
        restoration_time, viable, note]
  compare case.yaml:
    changes.csv: [way, asset, old_strategy, old_interval, new_strategy, new_interval, saved, extra_spend]
    compare.csv: [name, availability, downtime, objective, restoration_time, spend, loss, failures, crew_hours,
      joint_gain, status, limits_broken]
    compare.json: []
    compare.xlsx: []
    report.html: []
  frontier case.yaml --points 3:
    frontier.csv: [budget, spend, availability, downtime, objective, loss, next_money_saves, note,
        budget_worth, current, status, gap]
    frontier.json: []
    frontier.xlsx: []
    report.html: []
  sensitivity case.yaml:
    fragile.csv: [asset, planned, scenario, better, gain, falls_short]
    report.html: []
    sensitivity.csv: [scenario, objective, availability, spend, replanned_objective, regret, limits_broken]
    sensitivity.json: []
    sensitivity.xlsx: []
  simulate case.yaml --runs 200 --years 2:
    assets.csv: [asset, spend_planned, spend_mean, spend_low, spend_high, spend_p10, spend_p50, spend_p90,
        downtime_planned, downtime_mean, downtime_low, downtime_high, downtime_p10, downtime_p50, downtime_p90,
      availability_planned, availability_mean, availability_low, availability_high, loss_planned, loss_mean,
        loss_low, loss_high, failures_planned, failures_mean, failures_low, failures_high, crew_hours_planned,
        crew_hours_mean, crew_hours_low, crew_hours_high, restoration_time_planned, restoration_time_mean,
        restoration_time_low, restoration_time_high, spend_variance_share, note]
    limits.csv: [limit, allowed, chance, nine_in_ten]
    long_run.csv: [figure, planned, mean, low, high, p10, p50, p90]
    report.html: []
    simulation.json: []
    simulation.xlsx: []
    years.csv: [year, availability_planned, availability_mean, availability_low, availability_high,
        availability_p10, availability_p50, availability_p90, downtime_planned, downtime_mean, downtime_low,
        downtime_high, downtime_p10, downtime_p50, downtime_p90, spend_planned, spend_mean, spend_low,
        spend_high, spend_p10, spend_p50, spend_p90, loss_planned, loss_mean, loss_low, loss_high, loss_p10,
        loss_p50, loss_p90, failures_planned, failures_mean, failures_low, failures_high, failures_p10,
        failures_p50, failures_p90, crew_hours_planned, crew_hours_mean, crew_hours_low, crew_hours_high,
        crew_hours_p10, crew_hours_p50, crew_hours_p90, budget, overrun_chance]
  schedule jobs.yaml:
    jobs.csv: [id, asset, task, start_period, end_period, start, end, due, shift, overdue, trade, crew,
        labour_hours, cost, online, stop]
    periods.csv: [period, start, people_all_crews, in_service, demand, reserve, planned_work_all_crews]
    report.html: []
    schedule.ics: []
    schedule.json: []
    schedule.xlsx: []
    work-sheets.html: []
  schedule crowded-jobs.yaml:
    clashes.csv: [limit, period, start, needed, allowed, jobs]
    report.html: []
    schedule.json: []
    schedule.xlsx: []
  interval --shape 2.5 --scale 1000 --task-cost 1 --repair-cost 5 --current-interval 700:
    curve.csv: [interval, availability, spend, loss]
    interval.csv: [way, interval, availability, downtime, spend, loss, failures, restoration_time,
        near_best_from, near_best_to]
    interval.json: []
    interval.xlsx: []
    report.html: []
    strategy-graph.yaml: []
  fit lives.csv --law weibull --at 5000 --ahead 1000:
    fit.json: []
    fit.xlsx: []
    fits.csv: [group, law, shape, shape_low, shape_high, scale, scale_low, scale_high, mean_life,
        log_likelihood, aicc, aicc_gap]
    remaining_life.csv: [group, age, further_time, conditional_survival, mean_remaining_life]
    report.html: []
    survival.csv: [group, age, at_risk, failures, survival, survival_from, survival_to]
    tests.csv: [group, law, chi_squared, chi_squared_p, k_s_distance, k_s_p, regression_shape,
        regression_scale, r_squared]
  fit history.yaml --law weibull:
    fit.json: []
    fit.xlsx: []
    fits.csv: [group, law, shape, shape_low, shape_high, scale, scale_low, scale_high, mean_life,
        log_likelihood, aicc, aicc_gap]
    log_account.csv: [outcome, reason, rows]
    log_assets.csv: [asset, group, stoppages, failures, downtime, availability, cost, age, mtbf, mttr]
    log_rows.csv: [row, asset, outcome, reason, detail]
    remaining_life.csv: [group, age, further_time, conditional_survival, mean_remaining_life]
    report.html: []
    stoppages.csv: [asset, start, failure, renews, age, duration, cost, row]
    survival.csv: [group, age, at_risk, failures, survival, survival_from, survival_to]
    tests.csv: [group, law, chi_squared, chi_squared_p, k_s_distance, k_s_p, regression_shape,
        regression_scale, r_squared]
    trend.csv: [group, assets, failures, laplace_score, laplace_p, lewis_robinson_score, lewis_robinson_p,
        power_law_shape, shape_from, shape_to, power_law_scale, looks_like]
    work.csv: [group, work, count, mean_duration, median_duration, mean_cost, median_cost]
  fit state-log.yaml:
    fit.json: []
    fit.xlsx: []
    log_account.csv: [outcome, reason, rows]
    log_rows.csv: [row, asset, outcome, reason, detail]
    model.yaml: []
    report.html: []
    shares.csv: [state, up, time, observed, model, deviation]
    stays.csv: [state, stays, mean_stay, weibull_shape, p, exponential]
    transitions.csv: [from, to, count, chance, mean_stay, law, shape]
  model graph.yaml --sweep mending=10,20:
    embedded_chain.csv: [from, to, probability, times_a_year]
    graph.dot: []
    graph.mmd: []
    model.json: []
    model.xlsx: []
    report.html: []
    states.csv: [state, up, kind, share, time_a_year, mean_sojourn, stays_a_year, visit_share,
        restoration_time]
    strategies.csv: [rank, variant of repair, best interval, availability, downtime, cost]
    sweep.csv: [swept mending, best interval, variant of repair, availability, downtime, cost]
  model pump.yaml --at 10:
    embedded_chain.csv: [from, to, probability, times_a_year]
    graph.dot: []
    graph.mmd: []
    model.json: []
    model.xlsx: []
    over_time.csv: [time, availability, unavailability, mean_availability, reliability]
    probabilities.csv: [time, in working, in repair]
    report.html: []
    states.csv: [state, up, kind, share, time_a_year, mean_sojourn, stays_a_year, visit_share,
        restoration_time]
  model components.yaml --at 10:
    components.csv: [component, quantity, availability, stops_a_year, downtime_caused, chosen]
    graph.dot: []
    graph.mmd: []
    model.json: []
    model.xlsx: []
    over_time.csv: [time, availability, unavailability, mean_availability, reliability]
    report.html: []
  system system.yaml --at 100:
    capacity.csv: [output, probability, chance_of_less]
    life.csv: [case, mean, standard_deviation, variance, quantile_0.01, quantile_0.1, quantile_0.5,
        quantile_0.9]
    loss_of_load.csv: [case, lolp, lole, lole_days, eens]
    reliability.csv: [case, time, reliability, failure_probability, failure_density, failure_intensity]
    report.html: []
    risk_by_period.csv: [day, peak_load, load_lost, not_served, load_lost_with_outages,
        not_served_with_outages]
    sizing_options.csv: [add, added, spares, cost, availability, chosen]
    states.csv: [unit_machine-1, unit_machine-2, unit_machine-3, system, output, probability]
    sweep.csv: [failure_rate, repair_rate, availability, unavailability, expected_output, lole]
    system.json: []
    system.xlsx: []
    system_units.csv: [unit, part_of, quantity, capacity, mean_life, mean_repair, own_availability]
    working.csv: [count, probability]
  plan line-plant/case.yaml --previous line-plant/schedule.ics:
    baselines.csv: [way, availability, downtime, objective, spend, loss, failures, restoration_time,
        limits_broken]
    changes.csv: [against, asset, old_strategy, old_interval, new_strategy, new_interval, saved, extra_spend]
    job_changes.csv: [change, id, previous_id, asset, task, previous_start, start, reason]
    jobs.csv: [id, asset, task, start_period, end_period, start, end, due, shift, overdue, trade, crew,
        labour_hours, cost, online, stop]
    lines.csv: [line, availability, stops, stop_hours, downtime, spend, loss, stops_if_not_shared,
        downtime_saved, total_cost_saved]
    modes.csv: [asset, mode, failures, planned_repairs, downtime, cost, failure_on_demand]
    periods.csv: [period, start, people_all_crews, planned_work_all_crews, expected_repairs_all_crews]
    plan.csv: [asset, step, type, policy, structure, repair, interval, interval_days, availability, downtime,
        spend, loss, failures, restoration_time, annual_cost, present_value, note, department, crew_hours,
        share_working, share_hidden, share_task, share_repair, sojourn_working, sojourn_hidden, sojourn_task,
        sojourn_repair]
    plan.json: []
    plan.xlsx: []
    report.html: []
    routines.csv: [asset, routine, change, required, today, proposed, gain, confidence, spend_change,
        downtime_change, failures_change, reason, evidence, needs, current_interval, interval, chance]
    schedule.ics: []
    stops.csv: [id, line, start, end, length, in_whole_jobs, jobs, people, labour_hours, cost, set_by, fixed]
    stops.xml: []
    strategies.csv: [asset, verdict, policy, structure, repair, interval, availability, spend, loss, failures,
        restoration_time, viable, note]
    work-sheets.html: []
  forecast line-plant/case.yaml --years 3:
    assets.csv: [asset, strategy, from_its_age, spend_in_year_1, year_of_most_spend, spend, loss, failures,
        present_value]
    forecast.json: []
    forecast.xlsx: []
    parts.csv: [part, year, plan, today]
    report.html: []
    today.csv: [year, failures, tasks, spend, loss, downtime, crew_hours]
    years.csv: [year, failures, tasks, spend, loss, downtime, crew_hours, spend_p10, spend_p90]
  spares line-plant/case.yaml --budget 5000:
    report.html: []
    spares.json: []
    spares.xlsx: []
    stock-curve.csv: [value, fill_rate, backorders, cost]
    stock.csv: [name, stock, demand, price, lead_time_days, fill_rate, backorders, wait, holding_cost,
        waiting_cost, first_spare, break_even, used_by]
  export imported/case.yaml --to layout.yaml:
    approved.csv: [asset, pm, pm_number, change, every, next_due]
    export.json: []
    export.xlsx: []
    report.html: []
    schedule.ics: []
    system-jobs.csv: [Order, Object, Day]
    system-jobs.xlsx: []
    system-pms.csv: [Object, Text, Every, Unit, Shelf, Site]
    system-pms.xlsx: []
    work-sheets.html: []
defaults:
  python:
    InputError: {place: None}
    compare: {objective: None, budget: None, intervals: None, method: None, time_limit: None}
    evaluate: {optimise: "'availability'"}
    fit_history: {law: None, shape: None, recurrent: None, at: (), ahead: None, reading: None, columns: None}
    fit_life: {event: None, entry: None, law: "'weibull'", shape: None, count: None, upper: None}
    frontier: {points: '10', objective: None, budget: None, intervals: None, time_limit: None}
    plan: {objective: None, budget: None, intervals: None, method: None, time_limit: None, previous: None,
        replan: 'False'}
    schedule_jobs: {objective: None, time_limit: None, previous: None, replan: 'False'}
    sensitivity: {change: '0.2', objective: None, budget: None, intervals: None, time_limit: None}
    simulate: {runs: None, years: None, seed: '0', objective: None, budget: None, intervals: None, method:
        None, time_limit: None}
    solve_model: {at: (), start: None, optimise: None, sweep: None, full: 'False'}
    solve_system: {at: (), outages: None}
    export: {review: None, previous: None, replan: 'False', objective: None, budget: None, intervals: None,
        method: None, time_limit: None}
    forecast: {years: '20', objective: None, budget: None, intervals: None, method: None, time_limit: None}
    replacement_age: {discount_rate: '0.0'}
    spares: {budget: None}
  commands:
    maintopt: {--version: 'False'}
    import: {--yes: 'False', --downtime-cost: None}
    init: {--excel: 'False'}
    check: {--json: 'False', --out: None}
    evaluate: {--optimise: "'availability'", --json: 'False', --out: None}
    plan: {--write-model: None, --objective: None, --budget: None, --intervals: None, --method: None,
        --time-limit: None, --json: 'False', --out: None, --previous: None, --replan: 'False', --full: 'False'}
    schedule: {--objective: None, --time-limit: None, --json: 'False', --out: None, --previous: None, --replan: 'False',
      --full: 'False'}
    serve: {case: None, --port: '8765', --no-browser: 'False'}
    compare: {--objective: None, --budget: None, --intervals: None, --method: None, --time-limit: None, --json: 'False',
      --out: None}
    frontier: {--points: '10', --objective: None, --budget: None, --intervals: None, --time-limit: None,
        --json: 'False', --out: None}
    sensitivity: {--change: "'20%'", --objective: None, --budget: None, --intervals: None, --time-limit: None,
        --json: 'False', --out: None}
    simulate: {--runs: None, --years: None, --seed: '0', --objective: None, --budget: None, --intervals: None,
        --method: None, --time-limit: None, --json: 'False', --out: None}
    interval: {--online: 'False', --shape: None, --scale: None, --mean-life: None, --law: None, --hidden-share:
        None, --downtime-cost: None, --failure-cost: None, --hours-per-year: None, --age: None,
        --task-duration: None, --task-cost: None, --task-renewal: None, --detection: None, --false-alarm: None,
      --induced-failure: None, --repair-duration: None, --repair-cost: None, --repair-renewal: None,
        --pf-interval: None, --planned-duration: None, --planned-cost: None, --optimise: None, --rhythm: None,
        --min-interval: None, --max-interval: None, --interval-step: None, --min-availability: None,
        --current-interval: None, --json: 'False', --out: None, --discount-rate: None}
    fit: {--law: None, --shape: None, --recurrent: None, --at: None, --ahead: None, --sheet: None, --decimal:
        None, --encoding: None, --json: 'False', --out: None}
    model: {--at: None, --start: None, --optimise: None, --sweep: None, --full: 'False', --export: None,
        --json: 'False', --out: None}
    system: {--at: None, --outages: None, --json: 'False', --out: None}
    convert: {--force: 'False', --json: 'False'}
    schema: {kind: None, --out: None, --json: 'False'}
    export: {--review: None, --previous: None, --replan: 'False', --objective: None, --budget: None,
        --intervals: None, --method: None, --time-limit: None, --json: 'False', --out: None}
    spares: {--budget: None, --json: 'False', --out: None}
    forecast: {--years: '20', --objective: None, --budget: None, --intervals: None, --method: None,
        --time-limit: None, --json: 'False', --out: None}
  files:
    case:
      top: {format: None, name: None, note: None, currency: None, assets: None, tasks: None, repairs: None,
          policies: None, modes: None, routines: None, options: None, intensity: None, groups: None,
          strategy_sets: None, plan: None, schedule: None, history: None, reading: None, parts: None}
      assets[]: {id: None, type: None, law: None, shape: None, scale: None, mean_life: None, hidden_share: '0.0',
        importance: '1.0', min_availability: None, downtime_cost: '0.0', failure_cost: '0.0', hours_per_year: '8760.0',
        use_per_year: None, ageing: '0.0', age: '0.0', department: None, model: None, current_policy: None,
          current_repair: None, current_interval: None, pinned_policy: None, pinned_repair: None, capacity: '0.0',
        last_overhaul: None, last_task_date: None, last_task_place: None, description: None}
      a source: {decimal: None, date_order: None, encoding: None, empty: None, totals: 'True', file: None,
          sheet: None, columns: None, values: None, units: None, defaults: None, skip: None, keep: None,
          header: 'True', fill_down: None, repeats: None}
      tasks[]: {name: None, applies_to: None, code: None, duration: None, cost: None, renewal: '1.0',
          detection: '1.0', false_alarm: '0.0', induced_failure: '0.0', crew: '1.0', trade: None, tolerance:
          None, instructions: None, parts: None, pm_number: None}
      repairs[]: {name: None, applies_to: None, duration: None, cost: None, renewal: '1.0', crew: '1.0', trade:
          None, part: None}
      policies[]: {name: None, applies_to: None, cycle: None, interval: "'optimal'", min_interval: None,
          max_interval: None, interval_step: None, max_assets: None, structure: None, inspections: None,
          current_repairs: None, rhythm: "'restart'", basis: None, counts_from: None, due_on: None}
      modes[]: {name: None, applies_to: None, law: None, shape: None, scale: None, mean_life: None, hidden: 'False',
        protective: 'False', max_unavailability: None, pf_interval: None, repair_duration: None, repair_cost:
          None, repair_renewal: '1.0', planned_duration: None, planned_cost: None, failure_cost: None, part:
          None, trade: None}
      routines[]: {name: None, applies_to: None, action: None, modes: None, why_kept: None, effectiveness: '1.0',
        online: 'False', duration: None, cost: None, crew: '1.0', trade: None, tolerance: None,
          current_interval: None, interval: "'optimal'", min_interval: None, max_interval: None, basis: None,
          counts_from: "'due'", last_done: None, due_on: None, replaces: None, instructions: None, parts: None,
        pm_number: None}
      options[]: {asset: None, policy: None, availability: None, spend: None, loss: '0.0', restoration_time:
          None}
      intensity[]: {step: None, applies_to: None, factor: None}
      groups[]: {name: None, assets: None, needed: '1', min_availability: None, common_cause: '0.0'}
      strategy_sets[]: {name: None, current: 'False', policies: None, repairs: None}
      plan: {objective: "'downtime'", budget: None, relative_budget: None, weighted_budget: 'False',
          min_availability: None, fleet_availability: None, max_restoration_time: None, crew_hours: None,
          lines: None, department_budgets: None, same_by_type: 'False', steps: '1', change_cost: '0.0',
          intervals: "'joint'", frequencies: None, max_change: '2.0', method: "'exact'", gap: None, time_limit:
          None, discount_rate: '0.0'}
      plan.lines[]: {name: None, assets: None, min_availability: None, shared_stops: 'False', stop_duration: '0.0',
        stop_cost: '0.0', stop_crew: None, downtime_cost: None, importance: None}
      plan.department_budgets[]: {department: None, budget: None}
      schedule: {start: None, period: None, periods: None, objective: "'min_shift'", crew_limit: None,
          crew_hours: None, crews: None, working_days: None, working_hours: '24.0', holidays: None, blackouts:
          None, demand: None, reserve_margin: '0.0', load: None, load_step: '1.0', exclusions: None, pins:
          None, tolerance: '0.15', overdue: "'restart'", assets: None, jobs: None, time_limit: None, stops:
          None, frozen: None}
      schedule.crews[]: {trade: None, people: None, hours: None}
      schedule.blackouts[]: {name: None, start: None, end: None, assets: None, tasks: None, yearly: 'False'}
      schedule.load[]: {load: None}
      schedule.exclusions[]: {name: None, assets: None, max_out: '1'}
      schedule.pins[]: {job: None, start: None, period: None, done: 'False'}
      schedule.assets[]: {id: None, capacity: None, forced_outage_rate: None}
      schedule.jobs[]: {id: None, asset: None, task: None, capacity: None, forced_outage_rate: None, earliest: '1',
        latest: None, due: None, periods: None, duration: None, crew: None, trade: None, weight: '1.0',
          instructions: None, parts: None}
      history: {lives: None, recurrent: None, orders: None, failures: None, follow_ups: None, preventive: None,
        renewals: None, also_renews: None, standby: None, since: None, until: None, as_new: None, in_service:
          None, merge_within: '0.0', hours_per_year: None, labour_rate: None, bad_rows: "'refuse'", law: None,
          shape: None, readings: None}
      history.lives[]: {time: None, event: None, censored: None, entry: '0.0', lower: None, upper: None, count: '1',
        group: None, id: None, mode: None}
      history.orders[]: {asset: None, type: None, order: None, start: None, end: None, duration: None,
          labour_hours: None, cost: None, kind: None, text: None, mode: None, status: None}
      history.in_service[]: {asset: None, type: None, as_new: None, since: None, retired: None}
      history[]: {time: None, event: None, censored: None, entry: '0.0', lower: None, upper: None, count: '1',
          group: None, id: None, mode: None}
      reading: {decimal: None, date_order: None, encoding: None, empty: None, totals: 'True'}
      parts[]: {name: None, price: None, lead_time: None, holding_rate: '0.2', stock: "'optimal'"}
      schedule.stops[]: {line: None, dates: None, repeat: None, duration: None, only: None}
      history.readings[]: {asset: None, date: None, reading: None}
    model:
      top: {format: None, name: None, note: None, currency: None, start: None, optimise: "'availability'",
          parameters: None, states: None, transitions: None, variants: None, components: None, groups: None,
          up_when: None, reading: None}
      parameters.*: {min: None, max: None, step: None}
      states[]: {name: None, up: 'False', cost_rate: '0.0', kind: None}
      a source: {decimal: None, date_order: None, encoding: None, empty: None, totals: 'True', file: None,
          sheet: None, columns: None, values: None, units: None, defaults: None, skip: None, keep: None,
          header: 'True', fill_down: None, repeats: None}
      transitions[]: {from: None, to: None, after: None, rate: None, probability: None, cost: '0.0', variant:
          None, ages: None}
      transitions[].after: {law: None, shape: None, scale: None, mean: None, mean_life: None}
      variants[]: {state: None, name: None, cost_rate: None}
      components[]: {name: None, model: None, quantity: '1'}
      groups[]: {name: None, of: None, needed: None}
      reading: {decimal: None, date_order: None, encoding: None, empty: None, totals: 'True'}
    system:
      top: {format: None, name: None, note: None, currency: None, capacity_unit: None, units: None, layout: "'parallel'",
        needed: None, standby: None, standby_factor: None, switch: '1.0', crews: None, repair_order: None,
          blocks: None, derated: None, failure_flow: None, capacity_step: None, load: None, load_step: '1.0',
          load_start: None, outages: None, sizing: None, sweep: None, reading: None}
      units[]: {id: None, quantity: '1', capacity: None, failure_rate: None, mean_life: None, law: None, shape:
          None, scale: None, repair_rate: None, mean_repair: None, availability: None, forced_outage_rate:
          None, cost: None, part_of: None}
      a source: {decimal: None, date_order: None, encoding: None, empty: None, totals: 'True', file: None,
          sheet: None, columns: None, values: None, units: None, defaults: None, skip: None, keep: None,
          header: 'True', fill_down: None, repeats: None}
      blocks[]: {name: None, layout: "'parallel'", needed: None, standby: None, standby_factor: None, switch: '1.0',
        crews: None, repair_order: None, part_of: None, quantity: '1', cost: None}
      derated[]: {unit: None, capacity: None, share: None}
      failure_flow[]: {unit: None, time: None, failure_rate: None}
      load[]: {load: None}
      outages[]: {asset: None, start: None, end: None}
      sizing: {min_availability: None, min_reliability: None, mission: None, min_mean_life: None, max_lole:
          None, budget: None, max_added: '30', standby: None, standby_factor: None, switch: '1.0'}
      sweep: {failure_rate: None, repair_rate: None, units: None}
      reading: {decimal: None, date_order: None, encoding: None, empty: None, totals: 'True'}
    schedule:
      top: {format: None, name: None, note: None, schedule: None, reading: None}
      schedule: {start: None, period: None, periods: None, objective: "'min_shift'", crew_limit: None,
          crew_hours: None, crews: None, working_days: None, working_hours: '24.0', holidays: None, blackouts:
          None, demand: None, reserve_margin: '0.0', load: None, load_step: '1.0', exclusions: None, pins:
          None, tolerance: '0.15', overdue: "'restart'", assets: None, jobs: None, time_limit: None, stops:
          None, frozen: None}
      schedule.crews[]: {trade: None, people: None, hours: None}
      a source: {decimal: None, date_order: None, encoding: None, empty: None, totals: 'True', file: None,
          sheet: None, columns: None, values: None, units: None, defaults: None, skip: None, keep: None,
          header: 'True', fill_down: None, repeats: None}
      schedule.blackouts[]: {name: None, start: None, end: None, assets: None, tasks: None, yearly: 'False'}
      schedule.load[]: {load: None}
      schedule.exclusions[]: {name: None, assets: None, max_out: '1'}
      schedule.pins[]: {job: None, start: None, period: None, done: 'False'}
      schedule.assets[]: {id: None, capacity: None, forced_outage_rate: None}
      schedule.jobs[]: {id: None, asset: None, task: None, capacity: None, forced_outage_rate: None, earliest: '1',
        latest: None, due: None, periods: None, duration: None, crew: None, trade: None, weight: '1.0',
          instructions: None, parts: None}
      reading: {decimal: None, date_order: None, encoding: None, empty: None, totals: 'True'}
      schedule.stops[]: {line: None, dates: None, repeat: None, duration: None, only: None}
    history:
      top: {format: None, name: None, note: None, history: None, state_log: None, reading: None}
      history: {lives: None, recurrent: None, orders: None, failures: None, follow_ups: None, preventive: None,
        renewals: None, also_renews: None, standby: None, since: None, until: None, as_new: None, in_service:
          None, merge_within: '0.0', hours_per_year: None, labour_rate: None, bad_rows: "'refuse'", law: None,
          shape: None, readings: None}
      history.lives[]: {time: None, event: None, censored: None, entry: '0.0', lower: None, upper: None, count: '1',
        group: None, id: None, mode: None}
      a source: {decimal: None, date_order: None, encoding: None, empty: None, totals: 'True', file: None,
          sheet: None, columns: None, values: None, units: None, defaults: None, skip: None, keep: None,
          header: 'True', fill_down: None, repeats: None}
      history.orders[]: {asset: None, type: None, order: None, start: None, end: None, duration: None,
          labour_hours: None, cost: None, kind: None, text: None, mode: None, status: None}
      history.in_service[]: {asset: None, type: None, as_new: None, since: None, retired: None}
      history[]: {time: None, event: None, censored: None, entry: '0.0', lower: None, upper: None, count: '1',
          group: None, id: None, mode: None}
      state_log: {readings: None, intervals: None, up: None, every: '24.0', between: None, since: None, until:
          None, model: "'semi_markov'", bad_rows: "'refuse'"}
      state_log.readings[]: {asset: None, time: None, state: None}
      state_log.intervals[]: {asset: None, state: None, start: None, end: None, duration: None}
      reading: {decimal: None, date_order: None, encoding: None, empty: None, totals: 'True'}
      history.readings[]: {asset: None, date: None, reading: None}
  chosen by a run:
    simulate case.yaml: {seed: '0', runs: '10000', years.#: '5'}
    simulate case.yaml --runs 200 --years 2: {seed: '0'}
    frontier case.yaml: {points.#: '13'}
    sensitivity case.yaml: {scenarios.#: '8', scenarios.0.change: '-0.2'}
    fit lives.csv: {fits.#: '5'}
types:
  JSON:
    check case.yaml:
      top: {rows: object, strategies: integer, not_viable: list, warnings: list}
      rows: {assets: integer, tasks: integer, repairs: integer, policies: integer, options: integer, groups:
          integer, strategy_sets: integer}
      not_viable[]: {policy: text, repair: text, assets: integer, note: text}
      warnings: {'[]': text}
    evaluate case.yaml:
      top: {optimise: text, strategies: list, frequencies: list, cycles: list, history: 'null', warnings: list}
      strategies[]: {asset: text, policy: text, repair: text, structure: 'null', viable: flag, note: null or
          text, interval: null or number, near_best: list or null, availability: null or number, downtime:
          null or number, spend: null or number, loss: null or number, failures: null or number,
          restoration_time: null or number, crew_hours: null or number, shares: object, sojourn: object,
          routines: list, modes: list}
      strategies[].shares: {working: null or number, hidden: null or number, task: null or number, repair:
          null or number}
      strategies[].sojourn: {working: null or number, hidden: null or number, task: null or number, repair:
          null or number}
      strategies[].near_best: {'[]': number}
      warnings: {'[]': text}
    plan case.yaml:
      top: {status: text, reason: 'null', least_budget: 'null', total: number, total_bound: number,
          bound_covers: text, steps: list, baselines: list, free_intervals: 'null', cycles: list, schedule:
          object, history: 'null', back_test: 'null', warnings: list}
      steps[]: {step: integer, objective: number, bound: number, gap: number, availability: number, downtime:
          number, weighted_downtime: number, spend: number, loss: number, failures: number, restoration_time:
          number, crew_hours: number, budget_worth: number, limits: list, assets: list, lines: list}
      steps[].limits[]: {name: text, used: number, allowed: number, met: flag, binds: flag}
      steps[].assets[]: {asset: text, policy: text, repair: text, structure: 'null', viable: flag, note: 'null',
        interval: null or number, near_best: 'null', availability: number, downtime: number, spend: number,
          loss: number, failures: number, restoration_time: number, crew_hours: number, shares: object,
          sojourn: object, routines: list, modes: list}
      steps[].assets[].shares: {working: number, hidden: number, task: number, repair: number}
      steps[].assets[].sojourn: {working: number, hidden: null or number, task: null or number, repair: number}
      baselines[]: {name: text, status: text, availability: number, downtime: number, weighted_downtime:
          number, spend: number, loss: number, failures: number, restoration_time: number, crew_hours: number,
          limits_broken: list, note: null or text}
      schedule: {status: text, reason: 'null', objective: number, bound: number, gap: number, minimised: text,
          lole: 'null', lole_level_reserve: 'null', lole_without_outages: 'null', jobs: list, overdue: list,
          deferred: list, clashes: list, extra_crew: list, cycles: list, warnings: list, stops: list, changes:
          list, new_failures: list}
      schedule.jobs[]: {id: text, asset: text, task: text, start_period: integer, end_period: integer, start:
          text, end: text, due: text, shift: integer, overdue: flag, trade: 'null', crew: number, labour_hours:
          number, cost: number, online: flag, stop: 'null'}
      warnings: {'[]': text}
    plan fitted-case.yaml:
      top: {status: text, reason: 'null', least_budget: 'null', total: number, total_bound: number,
          bound_covers: text, steps: list, baselines: list, free_intervals: 'null', cycles: list, schedule: 'null',
        history: object, back_test: 'null', warnings: list}
      steps[]: {step: integer, objective: number, bound: number, gap: number, availability: number, downtime:
          number, weighted_downtime: number, spend: number, loss: number, failures: number, restoration_time:
          number, crew_hours: number, budget_worth: 'null', limits: list, assets: list, lines: list}
      steps[].assets[]: {asset: text, policy: text, repair: text, structure: 'null', viable: flag, note: 'null',
        interval: number, near_best: 'null', availability: number, downtime: number, spend: number, loss:
          number, failures: number, restoration_time: number, crew_hours: number, shares: object, sojourn:
          object, routines: list, modes: list}
      steps[].assets[].shares: {working: number, hidden: number, task: number, repair: number}
      steps[].assets[].sojourn: {working: number, hidden: 'null', task: number, repair: number}
      history: {fits: list, log: 'null', interval_ranges: list, modes: list, figures: list}
      history.fits[]: {group: text, mode: 'null', law: text, parameters: object, log_likelihood: number,
          failures: integer, observations: integer, aicc: number, mean_life: number, standard_deviation:
          number, limits: object, wald_limits: object, chi_squared: object, kolmogorov_smirnov: object,
          rank_regression: object, assets: list, ageing: text, verdict: text}
      history.fits[].parameters: {shape: number, scale: number}
      history.fits[].limits: {level: number, method: text, shape: list, scale: list}
      history.fits[].limits.shape: {'[]': number}
      history.fits[].limits.scale: {'[]': number}
      history.fits[].wald_limits: {level: number, method: text, shape: list, scale: list}
      history.fits[].wald_limits.shape: {'[]': number}
      history.fits[].wald_limits.scale: {'[]': number}
      history.fits[].chi_squared: {statistic: 'null', p_value: 'null', note: text}
      history.fits[].kolmogorov_smirnov: {statistic: 'null', p_value: 'null', note: text}
      history.fits[].rank_regression: {shape: 'null', scale: 'null', r_squared: 'null', note: text}
      history.fits[].assets: {'[]': text}
      history.interval_ranges[]: {asset: text, policy: text, repair: text, best: number, low: number, high:
          number, regret: number}
    compare case.yaml:
      top: {reference: text, sets: list, methods: list, warnings: list}
      sets[]: {name: text, status: text, availability: number, downtime: number, weighted_downtime: number,
          spend: number, loss: number, failures: number, restoration_time: number, crew_hours: number,
          limits_broken: list, note: null or text, objective: number, joint_gain: number, changed: list,
          assets: list}
      sets[].assets[]: {asset: text, policy: text, repair: text, structure: 'null', viable: flag, note: 'null',
        interval: null or number, near_best: 'null', availability: number, downtime: number, spend: number,
          loss: number, failures: number, restoration_time: number, crew_hours: number, shares: object,
          sojourn: object, routines: list, modes: list}
      sets[].assets[].shares: {working: number, hidden: number, task: number, repair: number}
      sets[].assets[].sojourn: {working: number, hidden: null or number, task: null or number, repair: number}
      sets[].changed: {'[]': text}
      methods[]: {name: text, status: text, availability: number, downtime: number, weighted_downtime: number,
          spend: number, loss: number, failures: number, restoration_time: number, crew_hours: number,
          limits_broken: list, note: 'null', objective: number, joint_gain: number, changed: list, assets:
          list}
      methods[].changed: {'[]': text}
      methods[].assets[]: {asset: text, policy: text, repair: text, structure: 'null', viable: flag, note: 'null',
        interval: null or number, near_best: 'null', availability: number, downtime: number, spend: number,
          loss: number, failures: number, restoration_time: number, crew_hours: number, shares: object,
          sojourn: object, routines: list, modes: list}
      methods[].assets[].shares: {working: number, hidden: number, task: number, repair: number}
      methods[].assets[].sojourn: {working: number, hidden: null or number, task: null or number, repair:
          number}
      warnings: {'[]': text}
    frontier case.yaml --points 3:
      top: {reason: 'null', least_budget: number, full_budget: number, points: list, warnings: list}
      points[]: {budget: number, current: flag, objective: number, gap: number, budget_worth: number, status:
          text, availability: number, downtime: number, weighted_downtime: number, spend: number, loss: number,
        failures: number, restoration_time: number, crew_hours: number}
      warnings: {'[]': text}
    sensitivity case.yaml:
      top: {status: text, reason: 'null', objective: number, spend: number, scenarios: list, fragile: list,
          warnings: list}
      scenarios[]: {figure: text, change: number, objective: number, availability: number, spend: number,
          limits_broken: list, replanned_objective: number, regret: number}
      fragile[]: {asset: text, planned: text, scenario: text, better: text, gain: number, falls_short: flag}
      warnings: {'[]': text}
    simulate case.yaml --runs 200 --years 2:
      top: {status: text, reason: 'null', seed: integer, runs: integer, agrees: flag, long_run: object, years:
          list, assets: list, warnings: list}
      long_run: {availability: object, downtime: object, spend: object, loss: object, failures: object,
          crew_hours: object, budget: number, overrun_chance: number, limits: list}
      long_run.availability: {planned: number, mean: number, standard_error: number, low: number, high: number,
        p10: number, p50: number, p90: number}
      long_run.downtime: {planned: number, mean: number, standard_error: number, low: number, high: number,
          p10: number, p50: number, p90: number}
      long_run.spend: {planned: number, mean: number, standard_error: number, low: number, high: number, p10:
          number, p50: number, p90: number}
      long_run.loss: {planned: number, mean: number, standard_error: number, low: number, high: number, p10:
          number, p50: number, p90: number}
      long_run.failures: {planned: number, mean: number, standard_error: number, low: number, high: number,
          p10: number, p50: number, p90: number}
      long_run.crew_hours: {planned: number, mean: number, standard_error: number, low: number, high: number,
          p10: number, p50: number, p90: number}
      long_run.limits[]: {name: text, allowed: number, chance: number, nine_in_ten: number}
      years[]: {year: integer, availability: object, downtime: object, spend: object, loss: object, failures:
          object, crew_hours: object, budget: number, overrun_chance: number, limits: list}
      years[].availability: {planned: number, mean: number, standard_error: number, low: number, high: number,
          p10: number, p50: number, p90: number}
      years[].downtime: {planned: number, mean: number, standard_error: number, low: number, high: number, p10:
          number, p50: number, p90: number}
      years[].spend: {planned: number, mean: number, standard_error: number, low: number, high: number, p10:
          number, p50: number, p90: number}
      years[].loss: {planned: number, mean: number, standard_error: number, low: number, high: number, p10:
          number, p50: number, p90: number}
      years[].failures: {planned: number, mean: number, standard_error: number, low: number, high: number, p10:
          number, p50: number, p90: number}
      years[].crew_hours: {planned: number, mean: number, standard_error: number, low: number, high: number,
          p10: number, p50: number, p90: number}
      years[].limits[]: {name: text, allowed: number, chance: number, nine_in_ten: number}
      assets[]: {asset: text, policy: text, repair: text, interval: null or number, simulated: flag, note: 'null',
        spend_variance_share: number, availability: object, downtime: object, spend: object, loss: object,
          failures: object, crew_hours: object, restoration_time: object}
      assets[].availability: {planned: number, mean: number, standard_error: number, low: number, high: number,
        p10: number, p50: number, p90: number}
      assets[].downtime: {planned: number, mean: number, standard_error: number, low: number, high: number,
          p10: number, p50: number, p90: number}
      assets[].spend: {planned: number, mean: number, standard_error: number, low: number, high: number, p10:
          number, p50: number, p90: number}
      assets[].loss: {planned: number, mean: number, standard_error: number, low: number, high: number, p10:
          number, p50: number, p90: number}
      assets[].failures: {planned: number, mean: number, standard_error: number, low: number, high: number,
          p10: number, p50: number, p90: number}
      assets[].crew_hours: {planned: number, mean: number, standard_error: number, low: number, high: number,
          p10: number, p50: number, p90: number}
      assets[].restoration_time: {planned: number, mean: number, standard_error: number, low: number, high:
          number, p10: 'null', p50: 'null', p90: 'null'}
      warnings: {'[]': text}
    schedule jobs.yaml:
      top: {status: text, reason: 'null', objective: number, bound: number, gap: number, minimised: text, lole: 'null',
        lole_level_reserve: 'null', lole_without_outages: 'null', jobs: list, overdue: list, deferred: list,
          clashes: list, extra_crew: list, cycles: list, warnings: list, stops: list, changes: list,
          new_failures: list}
      jobs[]: {id: text, asset: text, task: 'null', start_period: integer, end_period: integer, start: text,
          end: text, due: text, shift: integer, overdue: flag, trade: 'null', crew: number, labour_hours:
          number, cost: 'null', online: flag, stop: 'null'}
    schedule crowded-jobs.yaml:
      top: {status: text, reason: text, objective: 'null', bound: 'null', gap: 'null', minimised: text, lole: 'null',
        lole_level_reserve: 'null', lole_without_outages: 'null', jobs: list, overdue: list, deferred: list,
          clashes: list, extra_crew: list, cycles: list, warnings: list, stops: list, changes: list,
          new_failures: list}
      clashes[]: {limit: text, period: integer, start: text, needed: number, allowed: number, unit: text, jobs:
          list}
      clashes[].jobs: {'[]': text}
      extra_crew[]: {limit: text, extra: number, unit: text}
    interval --shape 2.5 --scale 1000 --task-cost 1 --repair-cost 5 --current-interval 700:
      top: {optimise: text, viable: flag, note: 'null', interval: number, near_best: list, availability:
          number, downtime: number, spend: number, loss: number, failures: number, restoration_time: number,
          crew_hours: number, shares: object, sojourn: object, routines: list, modes: list,
          mean_remaining_life: number, no_planned_work: object, current: object, warnings: list}
      near_best: {'[]': number}
      shares: {working: number, hidden: number, task: number, repair: number}
      sojourn: {working: number, hidden: 'null', task: number, repair: number}
      no_planned_work: {viable: flag, note: text, interval: 'null', near_best: 'null', availability: number,
          downtime: number, spend: number, loss: number, failures: number, restoration_time: number,
          crew_hours: number, shares: object, sojourn: object, routines: list, modes: list}
      no_planned_work.shares: {working: number, hidden: number, task: number, repair: number}
      no_planned_work.sojourn: {working: number, hidden: 'null', task: 'null', repair: number}
      current: {viable: flag, note: 'null', interval: number, near_best: 'null', availability: number,
          downtime: number, spend: number, loss: number, failures: number, restoration_time: number,
          crew_hours: number, shares: object, sojourn: object, routines: list, modes: list}
      current.shares: {working: number, hidden: number, task: number, repair: number}
      current.sojourn: {working: number, hidden: 'null', task: number, repair: number}
    fit lives.csv --law weibull --at 5000 --ahead 1000:
      top: {fits: list, time_unit: 'null', groups: list, combined: list, log: 'null', warnings: list}
      fits[]: {group: text, mode: 'null', law: text, parameters: object, log_likelihood: number, failures:
          integer, observations: integer, aicc: number, mean_life: number, standard_deviation: number, limits:
          object, wald_limits: object, chi_squared: object, kolmogorov_smirnov: object, rank_regression:
          object}
      fits[].parameters: {shape: number, scale: number}
      fits[].limits: {level: number, method: text, shape: list, scale: list}
      fits[].limits.shape: {'[]': number}
      fits[].limits.scale: {'[]': number}
      fits[].wald_limits: {level: number, method: text, shape: list, scale: list}
      fits[].wald_limits.shape: {'[]': number}
      fits[].wald_limits.scale: {'[]': number}
      fits[].chi_squared: {statistic: 'null', p_value: 'null', note: text}
      fits[].kolmogorov_smirnov: {statistic: 'null', p_value: 'null', note: text}
      fits[].rank_regression: {shape: 'null', scale: 'null', r_squared: 'null', note: text}
      groups[]: {group: text, mode: 'null', refused: 'null', not_fitted: object, ageing: text, verdict: text,
          repairable: 'null', remaining_life: object, survival: object, weibayes: 'null'}
      groups[].remaining_life: {law: text, ahead: number, by_age: list}
      groups[].remaining_life.by_age[]: {age: number, conditional_survival: number, mean_remaining_life:
          number}
      groups[].survival: {method: text, given_age: number, by_age: list}
      groups[].survival.by_age[]: {age: number, survival: number, low: null or number, high: null or number}
    fit history.yaml --law weibull:
      top: {fits: list, time_unit: text, groups: list, combined: list, log: object, warnings: list}
      fits[]: {group: text, mode: 'null', law: text, parameters: object, log_likelihood: number, failures:
          integer, observations: integer, aicc: number, mean_life: number, standard_deviation: number, limits:
          object, wald_limits: object, chi_squared: object, kolmogorov_smirnov: object, rank_regression:
          object}
      fits[].parameters: {shape: number, scale: number}
      fits[].limits: {level: number, method: text, shape: list, scale: list}
      fits[].limits.shape: {'[]': number}
      fits[].limits.scale: {'[]': number}
      fits[].wald_limits: {level: number, method: text, shape: list, scale: list}
      fits[].wald_limits.shape: {'[]': number}
      fits[].wald_limits.scale: {'[]': number}
      fits[].chi_squared: {statistic: 'null', p_value: 'null', note: text}
      fits[].kolmogorov_smirnov: {statistic: 'null', p_value: 'null', note: text}
      fits[].rank_regression: {shape: number, scale: number, r_squared: number, note: text}
      groups[]: {group: text, mode: 'null', refused: 'null', not_fitted: object, ageing: text, verdict: text,
          repairable: object, remaining_life: object, survival: object, weibayes: 'null'}
      groups[].repairable: {assets: integer, failures: integer, looks_like: text, laplace: object,
          lewis_robinson: object, power_law: object, mean_cumulative: list}
      groups[].repairable.laplace: {statistic: number, p_value: number, note: text}
      groups[].repairable.lewis_robinson: {statistic: number, p_value: number, note: text}
      groups[].repairable.power_law: {parameters: object, limits: object, log_likelihood: number}
      groups[].repairable.power_law.parameters: {shape: number, scale: number}
      groups[].repairable.power_law.limits: {level: number, method: text, shape: list, scale: list}
      groups[].repairable.power_law.limits.shape: {'[]': number}
      groups[].repairable.power_law.limits.scale: {'[]': number}
      groups[].repairable.mean_cumulative[]: {age: number, mean: number, low: number, high: number}
      groups[].remaining_life: {law: text, ahead: number, by_age: list}
      groups[].remaining_life.by_age[]: {age: number, conditional_survival: number, mean_remaining_life:
          number}
      groups[].survival: {method: text, given_age: number, by_age: list}
      groups[].survival.by_age[]: {age: number, survival: number, low: number, high: number}
      log: {rows: integer, used: integer, merged: integer, set_aside: integer, reasons: list, since: text,
          until: text, work: list, assets: list}
      log.reasons[]: {outcome: text, reason: text, rows: integer}
      log.work[]: {group: text, work: text, count: integer, mean_duration: number, median_duration: number,
          mean_cost: number, median_cost: number}
      log.assets[]: {asset: text, group: text, stoppages: integer, failures: integer, downtime: number,
          availability: number, cost: number, age: number, mtbf: number, mttr: number}
      warnings: {'[]': text}
    fit state-log.yaml:
      top: {fits: list, availability: number, observed_availability: number, states: list, graph: object, log:
          object, warnings: list}
      states[]: {name: text, up: flag, time: number, readings: 'null', stays: integer, mean_sojourn: number,
          observed_share: number, model_share: number, deviation_percent: number, exponential: flag or null,
          exponential_test: object}
      states[].exponential_test: {statistic: null or number, p_value: null or number, note: text}
      graph: {format: integer, name: text, start: text, states: list, transitions: list}
      graph.states[]: {name: text, up: flag}
      graph.transitions[]: {from: text, to: text, rate: number}
      log: {rows: integer, used: integer, merged: integer, set_aside: integer, reasons: list}
      log.reasons[]: {outcome: text, reason: text, rows: integer}
      warnings: {'[]': text}
    model graph.yaml --sweep mending=10,20:
      top: {availability: number, unavailability: number, cost_rate: number, failure_frequency: number,
          stop_frequency: number, mean_up_time: number, mean_down_time: number, mean_time_to_failure: number,
          restoration_time: number, parameters: object, states: list, start: text, optimise: text, near_best:
          object, variants: object, strategy_count: integer, strategies: list, closed_classes: list,
          embedded_chain: list, transient: list, transient_error: 'null', settling_time: 'null', terms: 'null',
        sweep: list, method: list, warnings: list}
      parameters: {interval: number, mending: number}
      states[]: {name: text, up: flag, kind: text, share: number, mean_sojourn: number, frequency: number,
          visit_share: number, restoration_time: null or number}
      near_best: {interval: list}
      near_best.interval: {'[]': number}
      variants: {repair: text}
      strategies[]: {parameters: object, variants: object, availability: number, unavailability: number,
          cost_rate: number, note: 'null'}
      strategies[].parameters: {interval: number}
      strategies[].variants: {repair: text}
      closed_classes[]: {states: list, probability: number}
      closed_classes[].states: {'[]': text}
      embedded_chain[]: {from: text, to: text, probability: number, frequency: number}
      sweep[]: {parameters: object, variants: object, availability: number, unavailability: number, cost_rate:
          number, note: 'null'}
      sweep[].parameters: {mending: number, interval: number}
      sweep[].variants: {repair: text}
      method: {'[]': text}
    model pump.yaml --at 10:
      top: {availability: number, unavailability: number, cost_rate: number, failure_frequency: number,
          stop_frequency: number, mean_up_time: number, mean_down_time: number, mean_time_to_failure: number,
          restoration_time: number, parameters: object, states: list, start: text, optimise: text, near_best:
          object, variants: object, strategy_count: integer, strategies: list, closed_classes: list,
          embedded_chain: list, transient: list, transient_error: number, settling_time: number, terms: list,
          sweep: list, method: list, warnings: list}
      states[]: {name: text, up: flag, kind: text, share: number, mean_sojourn: number, frequency: number,
          visit_share: number, restoration_time: null or number}
      strategies[]: {parameters: object, variants: object, availability: number, unavailability: number,
          cost_rate: number, note: 'null'}
      closed_classes[]: {states: list, probability: number}
      closed_classes[].states: {'[]': text}
      embedded_chain[]: {from: text, to: text, probability: number, frequency: number}
      transient[]: {time: number, availability: number, unavailability: number, mean_availability: number,
          reliability: number, probabilities: object}
      transient[].probabilities: {working: number, repair: number}
      terms[]: {decay: number, frequency: number, power: integer, cosine: object, sine: object}
      terms[].cosine: {working: number, repair: number}
      terms[].sine: {working: number, repair: number}
      method: {'[]': text}
    model components.yaml --at 10:
      top: {availability: number, unavailability: number, cost_rate: number, failure_frequency: number,
          stop_frequency: number, mean_up_time: number, mean_down_time: number, mean_time_to_failure: 'null',
          restoration_time: number, parameters: object, states: list, components: list, transient: list,
          transient_error: number, settling_time: number, terms: 'null', sweep: list, method: list, warnings:
          list}
      states[]: {name: text, up: flag, kind: 'null', share: number, mean_sojourn: number, frequency: number,
          visit_share: 'null', restoration_time: 'null'}
      components[]: {name: text, quantity: integer, unavailability_caused: number, availability: number,
          unavailability: number, cost_rate: number, failure_frequency: number, stop_frequency: number,
          mean_up_time: number, mean_down_time: number, mean_time_to_failure: number, restoration_time: number,
        parameters: object, states: list, start: text, optimise: text, near_best: object, variants: object,
          strategy_count: integer, strategies: list, closed_classes: list, embedded_chain: list}
      components[].states[]: {name: text, up: flag, kind: text, share: number, mean_sojourn: number, frequency:
          number, visit_share: number, restoration_time: null or number}
      components[].strategies[]: {parameters: object, variants: object, availability: number, unavailability:
          number, cost_rate: number, note: 'null'}
      components[].closed_classes[]: {states: list, probability: number}
      components[].closed_classes[].states: {'[]': text}
      components[].embedded_chain[]: {from: text, to: text, probability: number, frequency: number}
      transient[]: {time: number, availability: number, unavailability: number, mean_availability: number,
          reliability: 'null', probabilities: object}
      transient[].probabilities: {up: number, down: number}
      method: {'[]': text}
    system system.yaml --at 100:
      top: {availability: number, unavailability: number, expected_output: number, failures: number,
          mean_up_time: number, mean_down_time: number, lolp: number, lole: number, lole_days: number, eens:
          number, with_outages: object, mean_life: number, life_variance: number, life_quantiles: list,
          reliability: list, without_repair: object, critical_share: number, redundancy_multiplicity: number,
          importance: list, sizing: object, sweep: list, working: list, states: list, capacity: list, method:
          list, warnings: list}
      with_outages: {lolp: number, lole: number, lole_days: number, eens: number}
      life_quantiles[]: {share: number, time: number}
      reliability[]: {time: number, value: number, failure_probability: number, density: number, intensity:
          number}
      without_repair: {mean_life: number, life_variance: number, life_quantiles: list, reliability: list}
      without_repair.life_quantiles[]: {share: number, time: number}
      without_repair.reliability[]: {time: number, value: number, failure_probability: number, density: number,
        intensity: number}
      importance[]: {name: text, count: integer, down: number, birnbaum: number, criticality: number}
      sizing: {status: text, measure: text, target: number, before: number, value: number, cost: number,
          least_budget: 'null', stages: list}
      sizing.stages[]: {stage: 'null', unit: text, added: integer, spares: integer, cost: number, value:
          number}
      sweep[]: {failure_rate: number, repair_rate: number, availability: number, unavailability: number,
          expected_output: number, lole: number, mean_life: 'null'}
      working[]: {count: integer, probability: number}
      states[]: {failed: list, up: flag, output: number, probability: number}
      states[].failed: {'[]': text}
      capacity[]: {output: number, probability: number}
      method: {'[]': text}
    plan case.yaml --budget 10:
      top: {status: text, reason: text, least_budget: number, total: 'null', total_bound: 'null', bound_covers: 'null',
        steps: list, baselines: list, free_intervals: 'null', cycles: list, schedule: 'null', history: 'null',
          back_test: 'null', warnings: list}
      warnings: {'[]': text}
    schedule case.yaml:
      top: {status: text, reason: 'null', objective: number, bound: number, gap: number, minimised: text, lole: 'null',
        lole_level_reserve: 'null', lole_without_outages: 'null', jobs: list, overdue: list, deferred: list,
          clashes: list, extra_crew: list, cycles: list, warnings: list, stops: list, changes: list,
          new_failures: list}
      jobs[]: {id: text, asset: text, task: text, start_period: integer, end_period: integer, start: text, end:
          text, due: text, shift: integer, overdue: flag, trade: 'null', crew: number, labour_hours: number,
          cost: number, online: flag, stop: 'null'}
      warnings: {'[]': text}
    check missing.yaml:
      top: {error: text, problems: list}
      problems[]: {message: text, file: 'null', sheet: 'null', row: 'null', column: 'null', line: 'null', key: 'null'}
    convert case.yaml NEW.xlsx:
      top: {file: text, rows: object, warnings: list}
      rows: {assets: integer, tasks: integer, repairs: integer, policies: integer, groups: integer,
          strategy_sets: integer, plan.lines: integer, plan.department_budgets: integer}
      warnings: {'[]': text}
    plan line-plant/case.yaml --previous line-plant/schedule.ics:
      top: {status: text, reason: 'null', least_budget: 'null', total: number, total_bound: number,
          bound_covers: text, steps: list, baselines: list, free_intervals: object, cycles: list, schedule:
          object, history: 'null', back_test: 'null', warnings: list}
      steps[]: {step: integer, objective: number, bound: number, gap: number, availability: number, downtime:
          number, weighted_downtime: number, spend: number, loss: number, failures: number, restoration_time:
          number, crew_hours: number, annual_cost: number, present_value: number, budget_worth: 'null', limits:
          list, lines: list, assets: list}
      steps[].lines[]: {name: text, availability: number, stops: number, spend: number, loss: number}
      steps[].assets[]: {asset: text, policy: text, repair: null or text, structure: 'null', viable: flag,
          note: 'null', interval: null or number, near_best: 'null', availability: number, downtime: number,
          spend: number, loss: number, failures: number, restoration_time: number, crew_hours: number, shares:
          object, sojourn: object, routines: list, modes: list, annual_cost: number, present_value: number}
      steps[].assets[].shares: {working: number, hidden: number, task: number, repair: number}
      steps[].assets[].sojourn: {working: null or number, hidden: 'null', task: null or number, repair: null
          or number}
      steps[].assets[].routines[]: {name: text, interval: number, current_interval: number, change: text,
          reason: text}
      steps[].assets[].modes[]: {name: text, failures: number, planned_repairs: number}
      baselines[]: {name: text, status: text, availability: number, downtime: number, weighted_downtime:
          number, spend: number, loss: number, failures: number, restoration_time: number, crew_hours: number,
          annual_cost: number, present_value: number, limits_broken: list, note: text}
      free_intervals: {name: text, status: text, availability: number, downtime: number, weighted_downtime:
          number, spend: number, loss: number, failures: number, restoration_time: number, crew_hours: number,
          annual_cost: number, present_value: number, limits_broken: list, note: 'null'}
      schedule: {status: text, reason: 'null', objective: number, bound: number, gap: number, minimised: text,
          lole: 'null', lole_level_reserve: 'null', lole_without_outages: 'null', jobs: list, overdue: list,
          deferred: list, clashes: list, extra_crew: list, cycles: list, stops: list, changes: list,
          new_failures: list, warnings: list}
      schedule.jobs[]: {id: text, asset: text, task: text, start_period: integer, end_period: integer, start:
          text, end: text, due: text, shift: integer, overdue: flag, trade: 'null', crew: number, labour_hours:
          number, cost: number, online: flag, stop: null or text}
      schedule.stops[]: {id: text, line: text, start: text, end: text, length: number, jobs: list, people:
          object, labour_hours: number, cost: number, set_by: text, crew_limit: 'null', fixed: flag}
      schedule.stops[].jobs: {'[]': text}
      schedule.stops[].people: {no trade: integer}
      warnings: {'[]': text}
    forecast line-plant/case.yaml --years 3:
      top: {status: text, reason: 'null', present_value: number, annual_cost: number, years: list, today:
          object, levelling: 'null', warnings: list}
      years[]: {year: integer, failures: number, tasks: number, spend: number, loss: number, downtime: number,
          crew_hours: number, parts: object, budget: 'null', over_budget: flag, overrun_chance: 'null', spread:
          object}
      years[].parts: {motor: number}
      years[].spread: {spend: object, loss: object, failures: object}
      years[].spread.spend: {planned: number, mean: number, standard_error: number, low: number, high: number,
          p10: number, p50: number, p90: number}
      years[].spread.loss: {planned: number, mean: number, standard_error: number, low: number, high: number,
          p10: number, p50: number, p90: number}
      years[].spread.failures: {planned: number, mean: number, standard_error: number, low: number, high:
          number, p10: number, p50: number, p90: number}
      today: {present_value: number, annual_cost: number, years: list}
      today.years[]: {year: integer, failures: number, tasks: number, spend: number, loss: number, downtime:
          number, crew_hours: number, parts: object}
      today.years[].parts: {motor: number}
      warnings: {'[]': text}
    spares line-plant/case.yaml --budget 5000:
      top: {budget: number, value: number, fill_rate: number, backorders: number, cost: number, parts: list,
          curve: list, warnings: list}
      parts[]: {name: text, demand: number, stock: integer, fill_rate: number, backorders: number, wait:
          number, holding_cost: number, waiting_cost: number, pays: flag, break_even: number}
      curve[]: {value: number, fill_rate: number, backorders: number, cost: number}
      warnings: {'[]': text}
    export imported/case.yaml --to layout.yaml:
      top: {system: text, reason: 'null', rounding_cost: number, rounding_spend: number, unfilled: list, pms:
          list, warnings: list}
      pms[]: {asset: text, task: text, change: text, approved_interval: number, interval: number, next_due:
          text}
      warnings: {'[]': text}
  to_frame:
    compare: {name: other, status: other, availability: number, downtime: number, weighted_downtime: number,
        spend: number, loss: number, failures: number, restoration_time: number, crew_hours: number,
        limits_broken: other, note: other, objective: number, joint_gain: number, changed: other}
    evaluate: {asset: other, policy: other, repair: other, structure: 'null', viable: flag, note: other,
        interval: number, availability: number, downtime: number, spend: number, loss: number, failures:
        number, restoration_time: number, crew_hours: number, near_best_from: number, near_best_to: number,
        share_working: number, share_hidden: number, share_task: number, share_repair: number, sojourn_working:
        number, sojourn_hidden: number, sojourn_task: number, sojourn_repair: number}
    fit_history: {group: other, law: other, shape: number, shape_low: number, shape_high: number, scale:
        number, scale_low: number, scale_high: number, log_likelihood: number, aicc: number, failures: integer,
      observations: integer}
    fit_history of a state log: {name: other, up: flag, time: number, readings: 'null', stays: integer,
        mean_sojourn: number, observed_share: number, model_share: number, deviation_percent: number,
        exponential: other}
    fit_life: {group: 'null', law: other, shape: number, shape_low: number, shape_high: number, scale: number,
        scale_low: number, scale_high: number, log_likelihood: number, aicc: number, failures: integer,
        observations: integer}
    frontier: {budget: number, current: flag, objective: number, gap: number, budget_worth: number, status:
        other, availability: number, downtime: number, weighted_downtime: number, spend: number, loss: number,
        failures: number, restoration_time: number, crew_hours: number}
    plan: {step: integer, asset: other, policy: other, repair: other, structure: 'null', viable: flag, note: 'null',
      interval: number, availability: number, downtime: number, spend: number, loss: number, failures: number,
        restoration_time: number, crew_hours: number, near_best_from: 'null', near_best_to: 'null',
        share_working: number, share_hidden: number, share_task: number, share_repair: number, sojourn_working:
        number, sojourn_hidden: number, sojourn_task: number, sojourn_repair: number}
    schedule_jobs: {id: other, asset: other, task: 'null', start_period: integer, end_period: integer, start:
        other, end: other, due: other, shift: integer, overdue: flag, trade: 'null', crew: number,
        labour_hours: number, cost: 'null', online: flag, stop: 'null'}
    sensitivity: {figure: other, change: number, objective: number, availability: number, spend: number,
        limits_broken: other, replanned_objective: number, regret: number}
    simulate: {asset: other, policy: other, repair: other, interval: number, simulated: flag, note: 'null',
        spend_variance_share: number, availability_planned: number, availability_mean: number,
        availability_standard_error: number, availability_low: number, availability_high: number,
        availability_p10: number, availability_p50: number, availability_p90: number, downtime_planned: number,
      downtime_mean: number, downtime_standard_error: number, downtime_low: number, downtime_high: number,
        downtime_p10: number, downtime_p50: number, downtime_p90: number, spend_planned: number, spend_mean:
        number, spend_standard_error: number, spend_low: number, spend_high: number, spend_p10: number,
        spend_p50: number, spend_p90: number, loss_planned: number, loss_mean: number, loss_standard_error:
        number, loss_low: number, loss_high: number, loss_p10: number, loss_p50: number, loss_p90: number,
        failures_planned: number, failures_mean: number, failures_standard_error: number, failures_low: number,
      failures_high: number, failures_p10: number, failures_p50: number, failures_p90: number,
        crew_hours_planned: number, crew_hours_mean: number, crew_hours_standard_error: number, crew_hours_low:
        number, crew_hours_high: number, crew_hours_p10: number, crew_hours_p50: number, crew_hours_p90:
        number, restoration_time_planned: number, restoration_time_mean: number,
        restoration_time_standard_error: number, restoration_time_low: number, restoration_time_high: number,
        restoration_time_p10: 'null', restoration_time_p50: 'null', restoration_time_p90: 'null'}
    solve_model: {name: other, up: flag, kind: other, share: number, mean_sojourn: number, frequency: number,
        visit_share: number, restoration_time: number}
    solve_system: {output: number, probability: number}
    forecast: {year: integer, failures: number, tasks: number, spend: number, loss: number, downtime: number,
        crew_hours: number, budget: number, over_budget: flag, overrun_chance: number, spend_p10: number,
        spend_p50: number, spend_p90: number, loss_p10: number, loss_p50: number, loss_p90: number,
        failures_p10: number, failures_p50: number, failures_p90: number}
    spares: {name: other, demand: number, stock: integer, fill_rate: number, backorders: number, wait: number,
        holding_cost: number, waiting_cost: number, pays: flag, break_even: number}
