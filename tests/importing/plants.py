"""An invented plant, written as several maintenance systems would export it. What it holds is known."""

import csv
import datetime as dt
import random
from dataclasses import dataclass
from pathlib import Path

START = dt.datetime(2023, 1, 2, 8)
# Each PM: its action, component, months, and whether it needs a stop.
PMS = {
    "seal": ("renew", "seal", 12, True),
    "vibration": ("inspect", "bearing", 3, False),
    "grease": ("keep", None, 1, False),
    "belt": ("renew", "belt", 6, True),
    "relief": ("keep", None, 12, True),
}
CLASSES = {"pump": ("seal", "vibration", "grease"), "fan": ("belt", "grease"), "valve": ("relief",)}
FAILING = {"pump": ("seal", "seal", "bearing"), "fan": ("belt", "belt", "motor"), "valve": ()}


@dataclass
class Work:
    number: int
    asset: int
    sort: str  # pm, breakdown or follow-up
    what: str  # a PM or a component
    start: dt.datetime
    down: float
    cost: float

    @property
    def end(self):
        return self.start + dt.timedelta(hours=self.down or 1)


class Plant:
    def __init__(self, size=20, days=1100, seed=1):
        rng, self.work = random.Random(seed), []
        self.classes = [("pump", "fan", "pump", "fan", "pump", "pump", "valve")[n % 7] for n in range(size)]
        self.grades = [rng.choice("ABC") for _ in range(size)]
        self.lines = [(asset, pm) for asset, own in enumerate(self.classes) for pm in CLASSES[own]]

        def add(asset, sort, what, day, down, cost):
            start = START + dt.timedelta(days=int(day), hours=rng.randrange(8))
            self.work.append(Work(400_001 + len(self.work), asset, sort, what, start, down, cost))

        for asset, pm in self.lines:
            for day in range(rng.randrange(30), days, round(30.4 * PMS[pm][2])):
                add(asset, "pm", pm, day, 2.5 * PMS[pm][3], 120.5)
                if pm == "vibration" and rng.random() < 0.15:
                    add(asset, "follow-up", "bearing", day + 3, 3.5, 480.25)
        for asset, own in enumerate(self.classes):
            for part in FAILING[own]:
                add(asset, "breakdown", part, rng.randrange(days), 9.5, 1250.75)
        self.work.sort(key=lambda each: each.start)


def words(pms, parts, classes, failed, found):
    return {
        "pm": dict(zip(PMS, pms.split("|"), strict=True)),
        "part": dict(zip(("seal", "bearing", "belt", "motor"), parts.split("|"), strict=True)),
        "class": dict(zip(CLASSES, classes.split("|"), strict=True)),
        "breakdown": failed,
        "follow-up": found,
    }


ENGLISH = words(
    "Renew mechanical seal|Vibration survey|Grease bearings|Change V-belts|Pop test",
    "Seal|Bearing|V-belt|Motor",
    "Pump|Fan|Relief valve",
    "{} failed, unit down",
    "{} worn, changed",
)
GERMAN = words(
    "Gleitringdichtung wechseln|Schwingungsmessung|Lager abschmieren|Keilriemenwechsel|Ansprechdruck prüfen",
    "Gleitringdichtung|Wälzlager|Keilriemen|Motor",
    "Pumpe|Lüfter|Sicherheitsventil",
    "{} defekt",
    "{} nach Befund getauscht",
)
SPANISH = words(
    "Cambiar sello mecánico|Análisis de vibraciones|Engrase de rodamientos|Sustitución de correas|Prueba de "
    "disparo",
    "Sello|Rodamiento|Correa|Motor",
    "Bomba|Ventilador|Válvula de alivio",
    "Fallo de {}",
    "{} con desgaste",
)
RUSSIAN = words(
    "Замена торцевого уплотнения|Вибродиагностика|Смазка подшипников|Замена ремней|Проверка срабатывания",
    "уплотнения|подшипника|ремня|электродвигателя",
    "Насос|Вентилятор|Клапан предохранительный",
    "Отказ {}",
    "Износ {}",
)


def text_of(language, work):
    if work.sort == "pm":
        return language["pm"][work.what]
    return language[work.sort].format(language["part"][work.what])


def write(path, header, rows, separator=",", encoding="utf-8"):
    with path.open("w", newline="", encoding=encoding) as stream:
        csv.writer(stream, delimiter=separator).writerows([header.split("|"), *rows] if header else rows)
    return path


def comma(number):
    return f"{number:,.2f}".translate(str.maketrans(",.", ".,"))


def tag(plant, asset):
    return f"{plant.classes[asset][0].upper()}-{101 + asset}"


def kind(work, names):
    return names.split("|")[("pm", "breakdown", "follow-up").index(work.sort)]


def sap(plant: Plant, folder: Path):
    """In German: numbers for tags, with and without their zeros; cycle and unit apart; no component."""
    say, style = GERMAN, {"separator": ";", "encoding": "cp1252"}
    ids = [str(10004700 + asset) for asset in range(len(plant.classes))]
    equipment = [
        (ids[n], f"{say['class'][own]} {n}", say["class"][own], f"W1-HALLE{n % 2}", "1000", plant.grades[n])
        for n, own in enumerate(plant.classes)
    ]
    cycles = {1: (1, "MON"), 3: (3, "MON"), 6: (6, "MON"), 12: (1, "JHR")}
    pms = [
        (7000 + n, say["pm"][pm], ids[asset].zfill(18), cycles[PMS[pm][2]][1], "MECH", cycles[PMS[pm][2]][0])
        for n, (asset, pm) in enumerate(plant.lines)
    ]
    log = [
        (
            *(w.number, kind(w, "PM02|PM01|PM03"), ids[w.asset], text_of(say, w)),
            *(f"{w.start:%d.%m.%Y}", f"{w.start:%H:%M:%S}", f"{w.end:%d.%m.%Y}", f"{w.end:%H:%M:%S}"),
            *(comma(w.down), comma(100), comma(w.cost), "TABG RÜCK"),
        )
        for w in plant.work
    ]
    log.append((1, "PM01", ids[0], "Motor defekt", "05.05.2024", "08:00:00", "", "", "", "", "", "LÖVM EROF"))
    heads = (
        "Equipment|Bezeichnung technisches Objekt|Objektart|Technischer Platz|Standortwerk|ABC-Kennz.",
        "Wartungsplan|Wartungspositionstext|Equipment|Einheit|Verantw.ArbPl.|Zyklus",
        "Auftrag|Auftragsart|Equipment|Kurztext|Iststart|Iststart Uhrzeit|Istende|Istende Uhrzeit|"
        "Ausfalldauer|Gesamtkosten Plan|Gesamtkosten Ist|Systemstatus",
    )
    tables = zip(("EXPORT1.csv", "EXPORT2.csv", "EXPORT3.csv"), heads, (equipment, pms, log), strict=True)
    return [write(folder / name, head, rows, **style) for name, head, rows in tables], ids, say


def maximo(plant: Plant, folder: Path):
    """Field names for headers, costs in parts, codes for what failed, and the PM's number in each text."""
    say, ids = ENGLISH, [str(11400 + asset) for asset in range(len(plant.classes))]
    equipment = [
        (
            ids[n],
            f"{say['class'][own]} no {n}",
            f"BR{n // 2}",
            say["class"][own].upper(),
            n % 3 + 1,
            "OPERATING",
        )
        for n, own in enumerate(plant.classes)
    ]
    pms = [
        (1001 + n, say["pm"][pm], ids[asset], PMS[pm][2], "MONTHS", "YN"[not PMS[pm][3]], "ACTIVE", "BEDFORD")
        for n, (asset, pm) in enumerate(plant.lines)
    ]
    pms.append((9001, "Paint guard", ids[0], 2, "YEARS", "N", "INACTIVE", "BEDFORD"))
    codes = {"seal": "F10", "bearing": "F20", "belt": "F30", "motor": "F40"}
    log = [
        (
            *(w.number, text_of(say, w) + f" - {ids[w.asset]}" * (w.sort == "pm"), ids[w.asset]),
            *(kind(w, "PM|EM|CM"), "CLOSE", "" if w.sort == "pm" else codes[w.what]),
            *(f"{w.start - dt.timedelta(days=2):%m/%d/%y %I:%M %p}", f"{w.start:%m/%d/%y %I:%M %p}"),
            *(f"{w.end:%m/%d/%y %I:%M %p}", 100, w.cost - 100, 2),
        )
        for w in plant.work
    ]
    files = [
        write(folder / "a.csv", "ASSETNUM|DESCRIPTION|LOCATION|ASSETTYPE|PRIORITY|STATUS", equipment),
        write(folder / "b.csv", "PMNUM|DESCRIPTION|ASSETNUM|FREQUENCY|FREQUNIT|DOWNTIME|STATUS|SITEID", pms),
        write(
            folder / "c.csv",
            "WONUM|DESCRIPTION|ASSETNUM|WORKTYPE|STATUS|PROBLEMCODE|REPORTDATE|ACTSTART|ACTFINISH|ACTLABCOST|"
            "ACTMATCOST|ACTLABHRS",
            log,
        ),
    ]
    return files, ids, say


def spanish(plant: Plant, folder: Path):
    """One workbook with titles above its headers, and a sheet of notes."""
    import openpyxl

    say, ids = SPANISH, [tag(plant, asset) for asset in range(len(plant.classes))]
    often = {1: "Mensual", 3: "Trimestral", 6: "Semestral", 12: "Anual"}
    sheets = {
        "Hoja1": (
            "Código|Denominación|Familia|Criticidad",
            [
                (ids[n], f"Equipo {n}", say["class"][own], plant.grades[n])
                for n, own in enumerate(plant.classes)
            ],
        ),
        "Hoja2": (
            "Equipo|Actividad|Periodicidad|Duración (min)|¿Requiere parada?",
            [
                (ids[a], say["pm"][pm], often[PMS[pm][2]], 90, "Sí" if PMS[pm][3] else "No")
                for a, pm in plant.lines
            ],
        ),
        "Hoja3": (
            "Nº OT|Fecha|Equipo|Tipo|Componente|Trabajo realizado|Horas de parada|Coste total (€)",
            [
                (
                    *(w.number, w.start, ids[w.asset], kind(w, "Preventivo|Avería|Correctivo programado")),
                    *(say["part"].get(w.what) if w.sort != "pm" else None, text_of(say, w), w.down, w.cost),
                )
                for w in plant.work
            ],
        ),
        "Notas": ("Leer antes de usar", [("Datos inventados",)]),
    }
    book = openpyxl.Workbook(write_only=True)
    for name, (header, rows) in sheets.items():
        sheet = book.create_sheet(name)
        for row in (["Planta Norte"], [], header.split("|"), *rows):
            sheet.append(row)
    book.save(folder / "planta.xlsx")
    return [folder / "planta.xlsx"], ids, say


def russian(plant: Plant, folder: Path):
    say, style = RUSSIAN, {"separator": ";", "encoding": "cp1251"}
    ids = [f"{say['class'][own][0]}-{n + 1}" for n, own in enumerate(plant.classes)]
    equipment = [
        (n + 1, ids[n], f"{say['class'][own]} №{n + 1}", "Цех 1", ("Высокая", "Средняя", "Низкая")[n % 3])
        for n, own in enumerate(plant.classes)
    ]
    pms = [(n + 1, ids[a], say["pm"][pm], PMS[pm][2], "1,5") for n, (a, pm) in enumerate(plant.lines)]
    log = [
        (
            *(
                n + 1,
                f"{w.start:%d.%m.%Y %H:%M}",
                ids[w.asset],
                kind(w, "ППР|Аварийный ремонт|По результатам осмотра"),
            ),
            *(text_of(say, w), comma(w.down), comma(w.cost).replace(".", " ")),
        )
        for n, w in enumerate(plant.work)
    ]
    heads = (
        "№ п/п|Позиция|Наименование|Цех|Критичность",
        "№ п/п|Оборудование|Наименование работы|Периодичность, мес.|Трудоёмкость, ч",
        "№ п/п|Дата|Оборудование|Вид работ|Описание|Простой, ч|Затраты, руб.",
    )
    tables = zip(("1.csv", "2.csv", "3.csv"), heads, (equipment, pms, log), strict=True)
    return [write(folder / name, head, rows, **style) for name, head, rows in tables], ids, say


def erpnext(plant: Plant, folder: Path):
    """The PM list names an asset on its first line alone, and the log has no work types."""
    say, ids = ENGLISH, [f"ACC-ASS-2023-{asset:05}" for asset in range(len(plant.classes))]
    often = {1: "Monthly", 3: "Quarterly", 6: "Half-yearly", 12: "Yearly"}
    equipment = [
        (ids[n], tag(plant, n), say["class"][own], "Works", "Submitted")
        for n, own in enumerate(plant.classes)
    ]
    pms = [
        (
            ids[a] * (pm == CLASSES[plant.classes[a]][0]),
            say["pm"][pm],
            "Preventive Maintenance",
            often[PMS[pm][2]],
        )
        for a, pm in plant.lines
    ]
    log = [
        (
            *(f"ACC-ASR-{w.number}", ids[w.asset], w.start, w.end, "Completed"),
            *(text_of(say, w) + " (found on inspection)" * (w.sort == "follow-up"), f"{w.down} Hrs", w.cost),
        )
        for w in plant.work
    ]
    heads = (
        "ID|Asset Name|Asset Category|Location|Status",
        "Asset Name|Maintenance Task (Asset Maintenance Tasks)|Maintenance Type (Asset Maintenance Tasks)|"
        "Periodicity (Asset Maintenance Tasks)",
        "ID|Asset|Failure Date|Completion Date|Repair Status|Error Description|Downtime|Repair Cost",
    )
    names = ("Asset.csv", "Asset Maintenance.csv", "Asset Repair.csv")
    return (
        [write(folder / n, h, r) for n, h, r in zip(names, heads, (equipment, pms, log), strict=True)],
        ids,
        say,
    )


def odoo(plant: Plant, folder: Path):
    """Assets go by name, with their serial number after a stroke."""
    say = ENGLISH
    ids = [f"{say['class'][own]} {n + 1}" for n, own in enumerate(plant.classes)]
    shown = [f"{name}/SN{9000 + n}" for n, name in enumerate(ids)]
    equipment = [
        (ids[n], f"SN{9000 + n}", say["class"][own], "Internal", 900) for n, own in enumerate(plant.classes)
    ]
    pms = [
        (say["pm"][pm], shown[a], "Preventive", "True", PMS[pm][2], "Months", "2024-01-15")
        for a, pm in plant.lines
    ]
    log = [
        (
            text_of(say, w),
            w.start,
            shown[w.asset],
            kind(w, "Preventive|Corrective|Follow-up"),
            "Repaired",
            w.down,
            w.cost,
        )
        for w in plant.work
    ]
    heads = (
        "Equipment Name|Serial Number|Equipment Category|Maintenance Team|Cost",
        "Subjects|Equipment|Maintenance Type|Recurrent|Repeat Every|Repeat Unit|Scheduled Date",
        "Subjects|Request Date|Equipment|Maintenance Type|Stage|Downtime|Cost",
    )
    names = ("maintenance.equipment.csv", "maintenance.request (1).csv", "maintenance.request.csv")
    return (
        [write(folder / n, h, r) for n, h, r in zip(names, heads, (equipment, pms, log), strict=True)],
        ids,
        say,
    )


def atlas(plant: Plant, folder: Path):
    """Each file has an ID of its own, and frequencies are bare numbers of days."""
    say, ids = ENGLISH, [tag(plant, asset) for asset in range(len(plant.classes))]
    days = {1: 30, 3: 91, 6: 182, 12: 365}
    equipment = [
        (n + 1, ids[n], "", "OPERATIONAL", "No", say["class"][own]) for n, own in enumerate(plant.classes)
    ]
    pms = [
        (n + 1, say["pm"][pm], days[PMS[pm][2]], "LOW", ids[a], 1) for n, (a, pm) in enumerate(plant.lines)
    ]
    log = [
        (
            *(
                n + 1,
                text_of(say, w),
                "COMPLETE",
                "LOW",
                f"{w.start:%Y-%m-%d}",
                1,
                kind(w, "Preventive|Damage|From PM"),
            ),
            *(ids[w.asset], f"{w.end:%Y-%m-%dT%H:%M:%SZ}", w.down, w.cost),
        )
        for n, w in enumerate(plant.work)
    ]
    heads = (
        "ID|Name|Description|Status|Archived|Category",
        "ID|Title|Frequency|Priority|Asset Name|Estimated Duration",
        "ID|Title|Status|Priority|Due Date|Estimated Duration|Category|Asset Name|Completed "
        "On|Downtime|Total Cost",
    )
    tables = zip(("x.csv", "y.csv", "z.csv"), heads, (equipment, pms, log), strict=True)
    return [write(folder / name, head, rows) for name, head, rows in tables], ids, say


def unheaded(plant: Plant, folder: Path, heads=("", "", "")):
    say, ids = ENGLISH, [tag(plant, asset) for asset in range(len(plant.classes))]
    equipment = [(plant.grades[n], ids[n], say["class"][own]) for n, own in enumerate(plant.classes)]
    pms = [(f"{PMS[pm][2]}M", say["pm"][pm], ids[a]) for a, pm in plant.lines]
    log = [
        (f"J{w.number}", w.start, w.end, ids[w.asset], text_of(say, w), kind(w, "PM|BM|FU"), f"${w.cost}")
        for w in plant.work
    ]
    tables = zip(("x.csv", "y.csv", "z.csv"), heads, (equipment, pms, log), strict=True)
    return [write(folder / name, head, rows) for name, head, rows in tables], ids, say


def unknown_headers(plant: Plant, folder: Path):
    heads = ("Luokka|Laite|Ryhmä", "Väli|Työ|Laite", "Numero|Alkoi|Päättyi|Laite|Kuvaus|Laji|Hinta")
    return unheaded(plant, folder, heads)


DIALECTS = (sap, maximo, spanish, russian, erpnext, odoo, atlas, unheaded, unknown_headers)
