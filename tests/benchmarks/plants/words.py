"""The headers and words of six invented exports. Texts are made from a component's name."""

from typing import NamedTuple

_PARTS = """
Seal|Dichtung|Sello|Уплотнение
Bearing|Lager|Rodamiento|Подшипник
Coupling|Kupplung|Acoplamiento|Муфта
Impeller|Laufrad|Impulsor|Крыльчатка
Belt|Riemen|Correa|Ремень
Motor|Motor|Motor|Двигатель
Roller|Rolle|Rodillo|Ролик
Gearbox|Getriebe|Reductor|Редуктор
Chain|Kette|Cadena|Цепь
Valve|Ventil|Válvula|Клапан
Control card|Steuerkarte|Tarjeta de control|Плата управления
Hose|Schlauch|Manguera|Шланг
Blade|Rührblatt|Pala|Лопасть
Cylinder|Zylinder|Cilindro|Цилиндр
Sensor|Sensor|Sensor|Датчик
Brake|Bremse|Freno|Тормоз
Rope|Seil|Cable|Канат
Liner|Auskleidung|Revestimiento|Футеровка
Pump|Pumpe|Bomba|Насос
Fan|Ventilator|Ventilador|Вентилятор
Conveyor|Förderer|Transportador|Конвейер
Compressor|Kompressor|Compresor|Компрессор
Mixer|Mischer|Mezclador|Смеситель
Press|Presse|Prensa|Пресс
Crane|Kran|Grúa|Кран
Crusher|Brecher|Trituradora|Дробилка
"""
_NOUNS = {line.split("|")[0]: line.split("|") for line in _PARTS.strip().splitlines()}


class Language(NamedTuple):
    number: int
    renew: str
    overhaul: str
    inspect: str
    keep: str
    breakdowns: tuple
    vague: tuple  # breakdowns that name no component
    follow_up: str
    frequencies: dict  # by months
    yes_no: tuple
    closed: str

    def noun(self, name):
        return _NOUNS[name][self.number]

    def task(self, routine):
        form = self.overhaul if len(routine["modes"]) > 1 else getattr(self, routine["action"])
        return self.text(form, *routine["modes"])

    def text(self, form, *names):
        text = form.format(
            *(self.noun(name) if self.number == 1 else self.noun(name).lower() for name in names)
        )
        return text[0].upper() + text[1:]


ENGLISH = Language(
    0,
    "Replace {}",
    "Overhaul: replace {} and {}",
    "Inspect {}",
    "Lubricate and clean",
    ("{} failed", "Tripped - {} u/s", "Breakdown, {} replaced", "Stopped, changed {}"),
    ("Will not start", "Tripped"),
    "{} worn, replaced after check",
    {
        1: ("Monthly", "1M"),
        3: ("Quarterly", "3M"),
        6: ("6M", "6 months"),
        12: ("Annual", "1Y"),
        24: ("2Y", "24M"),
    },
    ("Yes", "No"),
    "Closed",
)
GERMAN = Language(
    1,
    "{} wechseln",
    "Überholung: {} und {} erneuern",
    "{} prüfen",
    "Schmieren und reinigen",
    ("{} defekt", "Ausfall {}", "Störung, {} getauscht"),
    ("Läuft nicht an", "Störung"),
    "{} verschlissen, nach Prüfung getauscht",
    {
        1: ("monatlich",),
        3: ("3 Monate",),
        6: ("halbjährlich", "6 Monate"),
        12: ("jährlich",),
        24: ("2 Jahre",),
    },
    ("Ja", "Nein"),
    "Abgeschlossen",
)
SPANISH = Language(
    2,
    "Cambiar {}",
    "Revisión general: cambiar {} y {}",
    "Inspeccionar {}",
    "Engrasar y limpiar",
    ("Fallo de {}", "Avería en {}", "Parada, rotura de {}"),
    ("No arranca", "Parada"),
    "Desgaste de {}, cambio tras inspección",
    {1: ("Mensual",), 3: ("Trimestral",), 6: ("Semestral", "6 meses"), 12: ("Anual",), 24: ("2 años",)},
    ("Sí", "No"),
    "Cerrada",
)
RUSSIAN = Language(
    3,
    "Замена: {}",
    "Капремонт: заменить {} и {}",
    "Осмотр: {}",
    "Смазка и очистка",
    ("Отказ: {}", "{} вышел из строя", "Авария, {}"),
    ("Не запускается", "Останов"),
    "{}: износ, замена после осмотра",
    {1: ("ежемесячно",), 3: ("ежеквартально",), 6: ("6 месяцев",), 12: ("ежегодно",), 24: ("2 года",)},
    ("Да", "Нет"),
    "Закрыт",
)


class Export(NamedTuple):
    """Headers, parted by bars, in the order of the rows that `files` writes."""

    language: Language
    equipment: str
    pms: str
    orders: str
    kinds: tuple  # of a PM, a breakdown and a follow-up
    dates: str
    separator: str = ","


EXPORTS = {
    "plain": Export(
        ENGLISH,
        "Tag|Description|Equipment class|Criticality",
        "PM no|Tag|Task|Component|Frequency|Est. hours|Est. cost|Shutdown required",
        "WO No|Tag|Work type|Component|Description|Actual start|Actual finish|Downtime hours|Total cost"
        "|Status",
        ("PM", "Breakdown", "PM follow-up"),
        "%Y-%m-%d %H:%M",
    ),
    "sap": Export(
        ENGLISH,
        "Equipment|Description of technical object|Object type|ABC indicator",
        "Maintenance plan|Equipment|Maintenance item text|Object part|Cycle|Work|Planned costs|Shutdown",
        "Order|Equipment|Order type|Object part|Short text|Actual start|Actual finish|Breakdown duration"
        "|Total actual costs|System status",
        ("Preventive", "Breakdown", "Corrective from inspection"),
        "%d.%m.%Y %H:%M",
    ),
    "maximo": Export(
        ENGLISH,
        "ASSETNUM|DESCRIPTION|ASSETTYPE|PRIORITY",
        "PMNUM|ASSETNUM|DESCRIPTION|COMPONENT|FREQUENCY|ESTDUR|ESTCOST|DOWNTIME",
        "WONUM|ASSETNUM|WORKTYPE|FAILURECODE|DESCRIPTION|ACTSTART|ACTFINISH|DOWNTIME|ACTTOTALCOST|STATUS",
        ("PM", "EM", "CM"),
        "%m/%d/%Y %H:%M",
    ),
    "german": Export(
        GERMAN,
        "Equipment|Bezeichnung|Objektart|ABC-Kennzeichen",
        "Wartungsplan|Equipment|Tätigkeit|Bauteil|Intervall|Dauer (h)|Plankosten|Stillstand",
        "Auftrag|Equipment|Auftragsart|Bauteil|Kurztext|Iststart|Istende|Ausfalldauer (h)|Istkosten|Status",
        ("Wartung", "Störung", "Folgeauftrag"),
        "%d.%m.%Y %H:%M",
        ";",
    ),
    "spanish": Export(
        SPANISH,
        "Equipo|Descripción|Tipo de equipo|Criticidad",
        "Plan|Equipo|Tarea|Componente|Frecuencia|Horas estimadas|Coste estimado|Requiere parada",
        "Orden|Equipo|Tipo de trabajo|Componente|Descripción|Fecha inicio|Fecha fin|Horas de parada"
        "|Coste total|Estado",
        ("Preventivo", "Avería", "Correctivo programado"),
        "%d/%m/%Y %H:%M",
        ";",
    ),
    "russian": Export(
        RUSSIAN,
        "Оборудование|Наименование|Тип оборудования|Критичность",
        "Номер ППР|Оборудование|Работа|Узел|Периодичность|Длительность, ч|Стоимость|Требуется останов",
        "Номер заказа|Оборудование|Вид работ|Узел|Описание|Начало|Окончание|Простой, ч|Стоимость|Статус",
        ("ППР", "Аварийный ремонт", "Ремонт по результатам осмотра"),
        "%d.%m.%Y %H:%M",
        ";",
    ),
}
