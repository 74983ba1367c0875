"""The usual headers of SAP, Maximo, ERPNext, Odoo, Atlas and home-made lists. The likeliest come first."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import cache, lru_cache

from maintopt.importing.draft import MEANINGS, Role
from maintopt.importing.vocabulary.spelling import Words, plain
from maintopt.tabular.read import headers

_ANYWHERE = {
    "asset": "tag, tag no, tag number, asset tag, equipment tag, asset id, equipment id, assetnum, asset no, "
    "asset number, asset code, equipment no, equipment number, equipment code, equnr, equipment, asset, "
    "machine id, machine no, machine, plant item, plant no, unit no, unit id, vehicle, asset name, "
    "equipment name, technical object, functional location, functional loc, floc, tplnr, item, unit, "
    "equipmentnummer, equipment nr, anlagennummer, anlagen nr, anlage, maschine, inventarnummer, "
    "technischer platz, techn platz, objekt, kks, equipo, código equipo, código de equipo, activo, máquina, "
    "ubicación técnica, оборудование, код оборудования, единица оборудования, инвентарный номер, инв номер, "
    "инв no, объект ремонта, позиция, объект, техническое место, агрегат, équipement, repère, location",
    "type": "equipment class, asset class, equipment type, asset type, assettype, object type, eqart, "
    "asset category, equipment category, machine type, equipment group, class, classification, family, "
    "objektart, equipmentart, anlagentyp, anlagenart, maschinentyp, equipmenttyp, klasse, tipo de equipo, "
    "tipo equipo, clase de equipo, tipo de activo, tipo de objeto, familia, тип оборудования, "
    "вид оборудования, класс оборудования, группа оборудования, класс, famille",
    "criticality": "criticality, criticality class, crit, abc indicator, abc indic, abc, abckz, critical, "
    "abc kennzeichen, abc kennz, kritikalität, criticidad, indicador abc, критичность, "
    "категория критичности, criticité",
    "component": "component, maintainable item, object part, part, failed part, failure mode, assembly, "
    "subsystem, sub unit, failure code, failurecode, problem code, problemcode, damage code, fault code, "
    "damage, oteil, fecod, cause code, comp, failure, collection, bauteil, komponente, baugruppe, "
    "objektteil, schadensbild, schadenscode, fehlercode, componente, parte objeto, pieza, parte, elemento, "
    "modo de falla, modo de fallo, código de falla, código de avería, узел, компонент, деталь, элемент, код "
    "отказа, вид отказа, вид дефекта, composant, organe",
    "status": "status, wo status, state, stage, system status, repair status, maintenance status, "
    "user status, systemstatus, anwenderstatus, stufe, estado, estatus, etapa, status del sistema, статус, "
    "состояние, этап, statut",
}
_OWN: Mapping[Role, Mapping[str, str]] = {
    "equipment": {
        "asset": "+, id, code, no, number, nummer, nr, kennzeichen, código, код, номер, name",
        "type": "+, type, category, kind, group, failure class, typ, art, kategorie, gruppe, tipo, clase, "
        "categoría, тип, вид, категория, группа, item code, model, modell, modelo, модель",
        "criticality": "+, priority, importance, rank, priorität, prioridad, приоритет, важность",
        "description": "description, name, asset name, equipment name, description of technical object, "
        "eqktx, bezeichnung, benennung, beschreibung, descripción, denominación, nombre, наименование, "
        "название, описание, désignation",
        "department": "area, department, plant section, section, cost centre, cost center, location, "
        "bereich, betriebsbereich, abteilung, kostenstelle, standort, departamento, zona, ubicación, цех, "
        "участок, подразделение",
        "downtime_cost": "downtime cost, downtime cost per hour, cost of downtime, ausfallkosten, "
        "stillstandskosten, coste de parada, costo de parada, стоимость простоя, стоимость часа простоя",
        "hours_per_year": "hours per year, running hours per year, operating hours per year, annual hours, "
        "betriebsstunden pro jahr, horas por año, horas anuales, часов в год, наработка в год",
    },
    "pms": {
        "text": "task, pm task, task description, pm description, maintenance task, pm text, pm name, job, "
        "activity, routine, job description, maintenance item text, maintitem text, maintenance item "
        "description, operation short text, pstxt, title, description, short text, work, operation, name, "
        "subject, subjects, job plan, maintenance plan text, wptxt, tätigkeit, aufgabe, maßnahme, "
        "wartungspositionstext, positionstext, kurztext, arbeit, beschreibung, wartungsplantext, "
        "bezeichnung, tarea, actividad, trabajo, descripción, texto breve, gama, работа, наименование "
        "работы, наименование работ, операция, содержание работ, описание, вид работ, наименование, tâche",
        "number": "pm no, pm number, pmnum, pm id, pm, maintenance plan, warpl, maintenance item, plan no, "
        "plan, id, no, wartungsplan, wartungsposition, nr, plan de mantenimiento, código, номер, код",
        "frequency": "frequency, freq, interval, periodicity, cycle, cycle length, every, repeat every, "
        "repeat interval, how often, period, recurrence, schedule, zykl1, zyklus, intervall, turnus, "
        "häufigkeit, frequenz, wartungsintervall, frecuencia, periodicidad, intervalo, ciclo, периодичность, "
        "интервал, частота, цикл, fréquence, périodicité",
        "frequency_unit": "frequency unit, frequency units, frequnit, freq unit, interval unit, cycle unit, "
        "repeat unit, recurrence type, unit, units, uom, zeieh, einheit, zykluseinheit, unidad, единица, "
        "ед изм, единица измерения",
        "duration": "duration, est hours, estimated hours, estimated duration, est duration, estdur, hours, "
        "planned hours, normal duration, std hours, labour hours, labor hours, man hours, time, work, dauer, "
        "zeit, zeitbedarf, est hrs, labour hrs, labor hrs, man hrs, tiempo, "
        "stunden, planstunden, arbeit, aufwand, vorgabezeit, duración, horas, horas estimadas, "
        "tiempo estimado, длительность, продолжительность, трудоемкость, норма времени, часы, durée",
        "cost": "cost, est cost, estimated cost, planned cost, total cost, price, kosten, plankosten, coste, "
        "costo, coste estimado, costo estimado, стоимость, затраты, coût",
        "crew": "crew size, people, persons, men, headcount, number of people, crew, anzahl, personen, "
        "personas, operarios, численность, человек",
        "trade": "craft, trade, lead craft, skill, discipline, work center, work centre, main work center, "
        "main workctr, maintenance team, team, crew, gewerk, arbeitsplatz, verantw arbeitsplatz, verantw "
        "arbpl, especialidad, oficio, puesto de trabajo, специальность, профессия, служба, исполнитель, "
        "métier, who, wer",
        "stop": "shutdown required, shutdown, stop required, needs stop, stop, downtime required, downtime, "
        "outage, offline, isolation, stillstand, abschaltung, anlagenstopp, parada, paro, requiere parada, "
        "останов, остановка, требуется останов, с остановом, arrêt",
        "online": "online, running, on the run, while running, system condition, anlzu, machine state, "
        "anlagenzustand, im betrieb, en marcha, estado instalación, на ходу, без останова",
        "status": "+, active, enabled, inactive, disabled, archived, aktiv, inaktiv, activo, activa, активен",
        "last_done": "last done, last completed, last completion date, lastcompdate, last performed, "
        "last date, last service, zuletzt, letzte durchführung, letzte wartung, última ejecución, "
        "última fecha, последнее выполнение, дата последнего то",
    },
    "orders": {
        "number": "wo no, wo number, wonum, wo id, wo, work order, work order no, work order number, order, "
        "order no, order number, aufnr, job no, notification, ticket, id, no, auftrag, auftragsnummer, "
        "meldung, nr, ot, no ot, orden, orden de trabajo, aviso, заказ, номер заказа, наряд, no наряда, "
        "заказ наряд, заявка, номер",
        "kind": "work type, worktype, order type, wo type, maintenance type, job type, pm type, type of "
        "work, auart, work class, notification type, activity type, type, kind, category, preventive, "
        "planned, breakdown, unplanned, auftragsart, instandhaltungsart, wartungsart, meldungsart, art, typ, "
        "tipo de trabajo, tipo de orden, tipo de ot, tipo ot, clase de orden, tipo de mantenimiento, tipo, "
        "вид работ, тип работ, вид заказа, тип заказа, вид ремонта, вид обслуживания, тип, вид",
        "text": "description, wo description, short text, original shorttext, work description, title, "
        "subject, subjects, summary, ktext, text, error description, problem, work done, task, task name, "
        "request, details, actions performed, comments, remarks, notes, kurztext, beschreibung, betreff, "
        "descripción, texto breve, asunto, detalle, описание, краткий текст, содержание работ, "
        "описание работ, наименование, libellé",
        "start": "malfunction start, malfunct start, failure date, actual start, actstart, actual start "
        "date, start, start date, started, date started, down from, stopped, ausvn, basic start date, bas "
        "start date, bsc start date, bsc start, gstrp, reported date, reportdate, date reported, reported, "
        "request date, date, raised, opened, created on, created, created at, störungsbeginn, iststart, "
        "istbeginn, beginn, start datum, eckstarttermin, eckstart, datum, fecha de inicio, fecha inicio, "
        "inicio real, inicio, inicio avería, fecha de falla, fecha, дата начала, начало, факт начало, "
        "дата отказа, дата, début, scheduled date",
        "end": "malfunction end, malfunct end, actual finish, actfinish, actual end, actual finish date, "
        "finish, end, end date, finish date, finished, completed, completed date, completion date, "
        "completed on, date completed, restarted, ausbs, close date, closed, closed on, basic finish date, "
        "bas fin date, gltrp, störungsende, istende, ende, enddatum, abschluss, eckendtermin, eckende, "
        "fecha de fin, fecha fin, fin real, fin, fin avería, fecha de cierre, дата окончания, окончание, "
        "факт окончание, дата завершения, дата выполнения, конец",
        "start_time": "start time, actual start time, time, malfunction start time, auztv, startzeit, "
        "uhrzeit, hora inicio, hora de inicio, hora, время начала, время",
        "end_time": "end time, finish time, actual finish time, malfunction end time, auztb, endzeit, "
        "hora fin, hora de fin, время окончания",
        "downtime": "downtime, downtime hours, down time, hours down, breakdown duration, breakdown dur, "
        "outage, outage hours, stoppage, lost hours, time lost, auszt, ausfallzeit, ausfalldauer, "
        "stillstand, stillstandszeit, horas de parada, tiempo de parada, horas de paro, parada, paro, "
        "duración parada, tiempo muerto, tiempo de inactividad, простой, время простоя, часы простоя, temps "
        "d'arrêt",
        "duration": "duration, actual duration, repair time, elapsed, dauer, duración, длительность, "
        "продолжительность, durée",
        "labour": "labour hours, labor hours, actual hours, actual labor hours, actual labour hours, "
        "actlabhrs, act labor hrs, act labour hrs, labor hrs, labour hrs, actual hrs, act hrs, man hrs, "
        "man hours, actual work, hours, hours spent, istarbeit, arbeitsstunden, iststunden, "
        "arbeitszeit, stunden, horas hombre, horas reales, horas, трудозатраты, трудоемкость, чел ч",
        "cost": "total cost, actual cost, total actual cost, total act costs, total actual costs, "
        "acttotalcost, total repair cost, cost, costs, repair cost, amount, total, gesamtkosten, istkosten, "
        "gesamtkosten ist, kosten, coste total, costo total, coste real, costo real, coste, costo, importe, "
        "стоимость, затраты, общая стоимость, сумма, coût",
        "cost_part": "labour cost, labor cost, material cost, materials cost, parts cost, service cost, "
        "tool cost, contractor cost, actlabcost, actmatcost, actservcost, acttoolcost, lohnkosten, "
        "materialkosten, fremdleistungen, coste mano de obra, costo mano de obra, coste materiales, "
        "costo materiales, costo repuestos, стоимость работ, стоимость материалов, стоимость запчастей",
        "pm_number": "pm no, pm number, pmnum, pm id, pm, maintenance plan, warpl, wartungsplan, "
        "plan de mantenimiento",
    },
    "readings": {
        "start": "reading date, date read, read on, readingdate, measurement date, date, timestamp, idate, "
        "ablesedatum, datum, fecha de lectura, fecha, дата показания, дата",
        "reading": "meter reading, counter reading, reading, hour meter, running hours, run hours, operating "
        "hours, engine hours, odometer, mileage, lastreading, recdv, meter, counter, zählerstand, "
        "betriebsstunden, kilometerstand, lectura, horómetro, contador, показание, показания, наработка, "
        "моточасы, пробег, relevé, compteur",
        "unit": "unit, uom, unit of measure, meter unit, measureunitid, einheit, unidad, единица, unité",
    },
    "unused": {},
}
# In a log these head what was intended, and not what happened.
INTENDED = Words(
    "est estim- planned plan target targ- due sched- budget- next soll- geplant- plankosten previst- "
    "programad- план-"
)
SAYS_CODE = Words(
    "prio- year month week centre center -stelle centro plant werk site code no nr id qty quantity count "
    "meter reading jahr año год код номер приоритет-"
)
SAYS_PLANNED = Words("prevent- planned scheduled pm vorbeug- geplant programad- планов-")
SAYS_INACTIVE = Words("inactiv- disabled archived inaktiv- deleted -lösch- архив-")
SAYS_CONDITION = Words("condition anlzu -zustand instalación")  # SAP's: 0 is not in operation
FILE_NAMES: Mapping[Role, Words] = {
    "equipment": Words(
        "equip- asset assets register machine- anlage- maschine- activos maquina- оборудован- реестр- ih08 "
        "ie05"
    ),
    "pms": Words(
        "pm pms preventiv- routine- plan plans planes task- wartung- gama- ппр график- регламент- ip18 ip24"
    ),
    "orders": Words(
        "wo wos order- workorder- history log repair- request- -auftr- meldung- ot ots orden- historial- "
        "заказ- наряд- журнал- заявк- iw38 iw39 iw28 iw29"
    ),
    "readings": Words("meter- reading- counter- odometer- zähler- lectura- показани- наработк- ik17"),
}


def _parts(header: str) -> tuple[str, ...]:
    return tuple(re.findall(r"[^\W_]+", plain(headers.words(header))))


@cache
def _names(role: Role) -> dict[str, list[tuple[str, ...]]]:
    def listed(meaning: str) -> list[str]:
        return _OWN[role].get(meaning, "+").replace("+", _ANYWHERE.get(meaning, "")).split(", ")

    return {meaning: list(map(_parts, listed(meaning))) for meaning in MEANINGS[role]}


@lru_cache(maxsize=4096)
def likeness(header: str, role: Role) -> Mapping[str, float]:
    """For each meaning that a header suggests: from 0.8 if it is a usual name, below 0.7 if it holds one."""
    whole, bare = _parts(header), _parts(headers.without_unit(header))
    spellings, found = {"".join(whole), "".join(bare)}, {}
    for meaning, names in _names(role).items():
        scores = [0.0]
        for rank, name in enumerate(names):
            late, joined = rank / len(names), "".join(name)
            if joined in spellings:
                scores.append(1 - 0.2 * late)
            elif len(joined) > 2 and (
                set(name) <= set(bare) or (len(joined) > 5 and joined in "".join(bare))
            ):
                scores.append(0.4 + 0.25 * len(joined) / len("".join(bare)) - 0.05 * late)
        if max(scores):
            found[meaning] = max(scores)
    return found


@cache
def _all_names() -> frozenset[str]:
    return frozenset("".join(name) for role in _OWN for names in _names(role).values() for name in names)


@lru_cache(maxsize=4096)
def is_known(header: str) -> bool:
    if len(header) > 80 or sum(map(str.isdigit, header)) > 1:
        return False
    return any("".join(_parts(each)) in _all_names() for each in (header, headers.without_unit(header)))


def is_other_date(header: str) -> bool:
    return bool(header) and (_BOOKED(header) or "start" in likeness(header, "orders"))


_BOOKED = Words("chang- updat- modif- creat- enter- status- print- geändert- erfasst- изменен- создан-")
