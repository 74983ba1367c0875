"""Components that fail, and their names. A part stands before the assemblies that hold it."""

from __future__ import annotations

from functools import lru_cache

from maintopt.importing.vocabulary.spelling import Words, stem

_PARTS = {
    "seal": "seal seals -dichtung- -dichtring- sello- cierre- retén retenes уплотнен- сальник- манжет- "
    "garniture-",
    "bearing": "bearing- brg brgs -lager -lagers -lagern lagersch- lagerwe- lagert- lagerg- lagerp- "
    "rodamiento- cojinete- balero- -подшипник- roulement-",
    "coupling": "coupling- -kupplung- acoplamiento- acople- муфт- accouplement-",
    "belt": "belt belts vbelt- -riemen- -gurt- correa- banda bandas ремен- ремн- лент- courroie-",
    "chain": "chain chains -kette -ketten- cadena- цепь цепи цепей",
    "roller": "roller- idler- -rolle -rollen- rodillo- ролик- rouleau-",
    "impeller": "impeller- -laufrad- impulsor- rodete- крыльчатк- колес-",
    "blade": "blade blades knife knives -messer -schaufel- -flügel- cuchilla- álabe- pala palas aspa- "
    "paleta- лопаст- лопат- нож ножа ножи ножей",
    "tooth": "tooth teeth zahn zähne diente- зуб зуба зубья зубьев",
    "gasket": "gasket- junta juntas прокладк-",
    "hose": "hose hoses -schlauch- -schläuche- manguera- latiguillo- шланг- рукав-",
    "diaphragm": "diaphragm- membran- diafragma- мембран-",
    "brush": "brush brushes -bürste- escobilla- щетк- щеток",
    "liner": "liner liners lining- auskleidung- revestimiento- футеровк-",
    "nozzle": "nozzle- -düse- boquilla- форсунк- сопл-",
    "rope": "rope ropes -seil -seile канат- трос-",
    "tyre": "tyre- tire tires -reifen neumático- шина шины шин",
    "brake": "brake brakes -bremse- freno- тормоз-",
    "battery": "battery batteries batterie- akku- batería- аккумулятор- батаре-",
    "card": "card cards pcb board boards -karte -karten -platine- tarjeta- плата платы плату плат",
    "sensor": "sensor- transmitter- -sensor -fühler -geber sonda- датчик- capteur-",
    "contactor": "contactor- relay- schütz relais relé контактор- реле пускател-",
    "switch": "switch switches -schalter interruptor- выключател-",
    "cable": "cable cables wiring -kabel кабел-",
    "winding": "winding- -wicklung- bobinado- devanado- обмотк-",
    "filter": "-filter- filtro- фильтр-",
    "shaft": "shaft shafts -welle eje ejes вал вала валы",
    "gear": "gear gears -zahnrad- engranaje- шестерн-",
    "pipe": "pipe pipes piping -rohr -rohre rohrleitung- tubería- трубопровод- труба трубы",
    "valve": "valve valves -ventil -ventile -ventils -ventilen ventilw- válvula- клапан- задвижк- vanne-",
    "cylinder": "cylinder- cyl -zylinder- cilindro- -цилиндр-",
    "actuator": "actuator- stellantrieb- actuador-",
    "heater": "heater- -heizung- calentador- нагревател-",
    "cooler": "cooler- radiator- -kühler enfriador- radiador- радиатор- охладител-",
    "inverter": "inverter- vfd vsd -umrichter- variador- преобразовател-",
    "gearbox": "gearbox- reducer- -getriebe- reductor- редуктор- réducteur-",
    "motor": "motor- -motor -двигател- мотор- moteur-",
    "engine": "engine engines",
}
_WORDS = {name: Words(words) for name, words in _PARTS.items()}
RANKS = {name: rank for rank, name in enumerate(_PARTS)}
ASSEMBLIES = frozenset({"gearbox", "motor", "engine", "cylinder", "actuator", "valve"})


@lru_cache(maxsize=50_000)
def part_of(word: str) -> str | None:
    return next((name for name, words in _WORDS.items() if words(word)), None)


def concept(word: str) -> str:
    """Equal for words that name one thing."""
    return part_of(word) or stem(word)
