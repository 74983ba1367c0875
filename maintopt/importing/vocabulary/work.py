"""Words for kinds of work, for its status, and for what a PM does."""

from maintopt.importing.vocabulary.spelling import Words

# Work types
_FOUND = (
    "follow_up- from_pm from_insp- after_insp- after_check- after_pm during_insp- during_pm on_insp- "
    "at_insp- aus_inspektion aus_wartung bei_inspektion nach_inspektion nach_prüfung bei_prüfung nach_befund "
    "tras_insp- tras_revisión en_inspección по_результат- при_осмотре после_осмотра после_проверки"
)
FOUND = Words(_FOUND)  # sure enough to tell one work order from the rest of its type
FOLLOW_UP = Words(
    f"{_FOUND} fu pmf pmfu cpm found_on- found_at- found_during- found_by finding- on_condition "
    "planned_repair "
    "planned_corrective corrective_planned -folge- -befund- geplante_instandsetzung geplante_reparatur "
    "seguimiento derivad- hallazgo- correctivo_programado correctivo_planificado по_итогам по_состоянию "
    "выявлен- устранение_замечан-"
)
BREAKDOWN = Words(
    "break_down- bd bm brk- em emer- urgent unplanned unscheduled reactive fail- fault- m2 -störung- "
    "störfall -ausfall- ungeplant- notfall- avería- falla- fallo- urgen- no_programad- no_planificad- авари- "
    "отказ- внепланов- непланов- поломк- ар panne-"
)
CORRECTIVE = Words("cm cor corr- repair- rep mc instandsetz- repar- korrekt- curati- ремонт-")
PREVENTIVE = Words(
    "pm ppm pdm cbm prev- prév- planned scheduled routine insp- predict- cal calib- lub- service overhaul "
    "statutory mp -wartung- vorbeug- geplant- -prüf- programad- planificad- ппр то тр кр планов- осмотр- "
    "профилакт- регламент- обслуживан- диагност-"
)
NO_MAINTENANCE = Words(
    "proj- cap capex capital mod modif- improv- install- admin- training standing umbau- invest- mejora- "
    "proyecto- модерниз- проект- монтаж-"
)
SAP_TYPES = {"pm01": "breakdown", "pm02": "PM", "pm03": "PM"}
FAILED = Words(
    "fail- fault- broke- break_down- trip tripped tripping leak- seiz- nois- burn- blown crack- snap- stuck "
    "jam- damag- won_t will_not not_work- u_s overheat- defe- -ausfall- ausgefallen -störung- undicht- "
    "-leck- gerissen gebrochen -schaden avería- averiad- falla- fallo- fuga- roto rota rotura ruido "
    "no_arranca отказ- авари- течь утечк- поломк- обрыв- заклин- шум- неисправ- вышел вышла сгорел- разруш-"
)

# Statuses
CANCELLED = Words(
    "can canc- void- reject- delet- duplicate dlfl dlt lövm storn- abgebrochen abgelehnt gelöscht anulad- "
    "rechazad- отмен- отклон- аннулир- удален- annul-"
)
NOT_BEGUN = Words(
    "open new draft wappr appr wsch wmatl planned scheduled pending overdue requested waiting on_hold crtd "
    "erof offen neu eröffnet geplant abiert- pendiente nuev- programad- открыт- нов- создан- запланир-"
)
FINISHED = Words("teco clsd cnf tabg abgs rück comp complet- close- done")
INACTIVE = Words(
    "inactiv- inact inak- disabled suspend- archiv- obsolete retired draft deactiv- deaktiv- gesperrt baja "
    "desactiv- неактив- отключ- приостанов- архив-"
)
STOPPED = Words(
    "stop- shut- down off_line outage isolat- required not_in_operation not_running -stillstand- steht "
    "außer_betrieb parad- paro останов- arrêt"
)
RUNNING = Words(
    "run- on_line live in_operation in_service no_stop no_shutdown not_required none lauf- im_betrieb "
    "in_betrieb ohne_stillstand marcha sin_parada на_ходу без_останов- в_работе"
)

# What a PM does
SAMPLING = Words(
    "oil_sampl- oil_analy- sample_oil lube_oil_sampl- lube_oil_analy- ölprobe- ölanalyse- análisis_de_aceite "
    "análisis_del_aceite muestra_de_aceite muestreo_de_aceite анализ_масла проба_масла пробы_масла проб_масла"
)
_LUBRICATES = (
    "-greas- -lubr- lube- relube- oil oils oiling oiled top_up coolant fluid- clean- wash washing washdown "
    "flush- descal- purg- paint- -schmier- fett- -fetten öl öle- ölw- ölst- ölf- -getriebeöl- -hydrauliköl- "
    "motoröl- motorenöl- -ölwechsel -reinig- spülen spülung engras- reengras- grasa aceit- limpi- lava- "
    "смаз- масл- -чист- промыв- мойк- graiss- huile- nettoy- vidange"
)
_FILTERS = "-filter- strainer- filtro- фильтр-"
LUBRICATES, FILTERS, CARE = Words(_LUBRICATES), Words(_FILTERS), Words(f"{_LUBRICATES} {_FILTERS}")
DUTY = Words(
    "statut- legal- law regulation- regulatory mandatory complian- insur- certif- permit loler puwer pssr "
    "thorough_exam- load_test- hydro_test- hydrostatic_test- pressure_test- legionella f_gas extinguisher- "
    "sprinkler- hoist_rope- wire_rope- sling slings lifting fall_arrest- feuerlösch- hubseil- extintor- "
    "огнетушител- строп- "
    "osha atex warranty safety fire gesetz- tüv dguv uvv betrsichv vde -sicherheit- -pflicht- wiederkehrend- "
    "brandschutz- reglament- obligatori- normativ- oca seguridad incendio- освидетельств- поверк- "
    "ростехнадзор- экспертиз- безопасност- пожар- réglementaire"
)
PROTECTION = Words(
    "trip trips relief psv prv pop_test proof_test function_test functional_test interlock- e_stop "
    "pull_cord- pull_wire- pull_key- light_curtain- guard guards guarding rcd gfci earthing flame_arrest- "
    "low_water cut_out reißlein- lichtvorhang- lichtgitter- resguardo- огражден- заземлен- "
    "emergency alarm- esd sis overspeed protect- detector- rupture_dis- burst_dis- standby not_aus not_halt "
    "-schutz- verriegel- auslöse- überdruck- funktionsprüf- funktionstest alivio disparo enclavamiento- "
    "emergencia protecci- предохранит- защит- блокировк- сигнализ- аварийн-"
)
ADJUSTS = Words(
    "-align- adjust- -tighten- -torque- tension tensioning retension- calibrat- balanc- tracking ausricht- "
    "einstell- nachzieh- -spannen kalibr- justier- aline- ajust- apriet- reapriet- tensa- calibra- центровк- "
    "регулиров- подтяжк- протяжк- натяж- калибров- настройк-"
)
RENEWS = Words(
    "replac- repl chang- renew- swap- exchang- overhaul- rebuild- refurbish- recondition- rewind- reline- "
    "repack- revisión_general капитальный_ремонт fit_new new -wechsel- -tausch- ersetz- -erneuer- -überhol- "
    "cambi- reempla- sustitu- renov- замен- смена смену капремонт- переборк- remplac-"
)
INSPECTS = Words(
    "insp- check- chk test- monitor- measur- survey- exam examin- analy- sampl- reading- scan- walk_down "
    "round- route thermogra- ultraso- vibration- vib megger ndt -prüf- -kontroll- -messung- messen "
    "-inspektion- -analyse -probe revis- verific- comprob- control_de medi- medición análisis prueba- "
    "termogra- осмотр- провер- контрол- измер- замер- -диагност- анализ- испытан- обход- ревизи- contrôle "
    "contrôler chequeo muestr-"
)
IF_NEEDED = Words(
    "if as_req- as_need- as_nec- when bei_bedarf ggf falls wenn si según при_необходимости если по_состоянию"
)
NEEDS_STOP = Words(
    "intern- strip- dismantl- open_up megger insulation major -stillstand- inner- demont- desmont- разборк- "
    "shutdown"
)
# What a technique of condition monitoring can see, as names of vocabulary.parts.
TECHNIQUES = (
    (Words("vib- -schwingung- вибр-"), ("bearing",)),
    (SAMPLING, ("gearbox", "gear", "bearing")),
    (Words("megger insulation isolations- aislamiento изоляци-"), ("winding", "motor")),
)
FILLER = Words(
    "a an and or the of on in at to for with from by all per is was not no pm wo job work task unit main "
    "daily weekly monthly quarterly annual- yearly month- week- year- hour- hrs condition visual complete "
    "will won cannot can does did has had been are were out down off too very after again working missing "
    "system- planned routine service repair- fix- worn wear found set kit left right front rear side start "
    "high low und oder der die das den des dem am an im bei von mit für nach nicht jährlich- monatlich- "
    "verschlissen y o de del la el los las en con por para al se anual mensual desgast- reparar reparación и "
    "или на в с по из за не для при строя износ- ремонт- et du le les"
)
MACHINES = Words(
    "-pump- fan fans blower- compressor- conveyor- mixer- agitator- motor- boiler- chiller- press valve- "
    "crane- turbine- generator- -lüfter -ventilator- -verdichter -kompressor -förder- -rührwerk -mischer "
    "bomba- ventilador- compresor- transportador- cinta- mezclador- насос- вентилятор- компрессор- конвейер- "
    "мешалк- смесител- -двигател-"
)
UNKNOWN = Words(
    "other others unknown misc- general none sonstige- unbekannt allgemein otro otros desconocid- varios "
    "прочее прочие другое неизвестн-"
)
SYMPTOMS = Words(
    "vib- wear worn corros- hot electric- mechanic- verschleiß -schwingung- elektr- mechan- desgaste "
    "eléctric- mecánic- износ- вибр- перегрев- электрическ- механическ-"
)
AND = Words("and then or und oder y e o и или et")
