"""Words in headings that help to tell what a column holds, where its contents leave that open.

They are written as `plain_words` gives them, in lower case and without accents.
"""

import re

from scenarios.importers.name_matching import plain_words


class WordList:
    """Words of one meaning, separated by spaces.

    Each is a regular expression, in which `_` stands for a space and `*` for any letters.
    """

    def __init__(self, words: str) -> None:
        self.words = words
        self.pattern = "|".join(words.split()).replace("_", " ").replace("*", r"\w*")
        self._regex = re.compile(rf"(?<!\S)(?:{self.pattern})(?!\S)")

    def found_in(self, text: str) -> bool:
        """Whether one of the words occurs in the text, as a whole word."""
        return bool(self._regex.search(plain_words(text)))

    def matches(self, text: str) -> bool:
        """Whether the whole text is one of the words."""
        return bool(re.fullmatch(self.pattern, plain_words(text)))

    def closes(self, text: str) -> bool:
        """Whether the text ends with one of the words."""
        return bool(re.search(f"{self._regex.pattern}$", plain_words(text)))

    def removed_from(self, text: str) -> str:
        """Return the text's plain words without these."""
        return self._regex.sub("", plain_words(text)).strip()


HOUR = WordList("hours? hr hh h stunde std heure hora ora uur tunti timme godzina")
MINUTE = WordList("minutes? min mm mi minuto minuut minuutti")
TIME = WordList(
    f"{HOUR.words} time* datetime epoch period* interval* start* begin* end ending from slot tod "
    "*zeit* von bis to until tijd* aika klo tid czas horario orario minutes?"
)
START = WordList(
    "start* *start begin* *beginn from von ab anfang debut inici* inizio desde dalle van vanaf fra "
    "fran alku* alkaa poczat* zacat* od baslangic kezd* начал* 開始* 开始*"
)
END = WordList(
    "end ends ending ended endtime finish* stop to until till? bis ende *zeitende ende?zeit* fin "
    "final fine fim termino hasta ate alle tot eind* slut* loppu* paattym* koniec konec bitis vege "
    "zakoncz* sfarsit* ληξη* конец окончан* 終了* 结束*"
)
PERIOD_ENDING = WordList(
    "(hour|period|interval|min)*_end(ing|ed) end_of_(the_|each_)?(hour|period|interval)"
)
END_TIME = WordList(f"{PERIOD_ENDING.words} (time|period|interval)_end(ing)? end(ing)?_time")
YEAR = WordList("year yr yyyy jahr annee ano anno jaar vuosi rok")
MONTH = WordList("month mon mo m monat mois mes mese maand kuukausi")
DAY = WordList("day_of_month day dd d tag jour dia giorno dag paiva")
DATE = WordList("dates? *datum fecha data pvm paivamaara dato")
_WEEKDAYS = [
    WordList(names)
    for names in (
        "mon(day)? montag lundi lunes lunedi segunda_feira maandag mandag maanantai",
        "tues?(day)? dienstag mardi martes martedi terca_feira dinsdag tir?sdag tiistai",
        "wed(nes)?(day)? mittwoch mercredi miercoles mercoledi quarta_feira woensdag onsdag "
        "keskiviikko",
        "thu(rs?)?(day)? donnerstag jeudi jueves giovedi quinta_feira donderdag torsdag torstai",
        "fri(day)? freitag vendredi viernes venerdi sexta_feira vrijdag fredag perjantai",
        "sat(ur)?(day)? samstag samedi sabado sabato zaterdag l[oø]rdag lauantai",
        "sun(day)? sonntag dimanche domingo domenica zondag s[oø]ndag sunnuntai",
    )
]
WEEKDAY = WordList(" ".join(names.words for names in _WEEKDAYS))
SHORT_WEEKDAYS = (
    "mo tu we th fr sa su",
    "mo di mi do fr sa so",
    "ma di wo do vr za zo",
    "lun mar mer jeu ven sam dim",
    "lun mar mie jue vie sab dom",
    "lun mar mer gio ven sab dom",
    "seg ter qua qui sex sab dom",
    "segunda terca quarta quinta sexta sabado domingo",
)
"""Each of these could mean something else, unless it stands among others of its week."""
_MONTHS = (
    "january januar janvier enero januari janeiro gennaio",
    "february februar fevrier febrero februari fevereiro febbraio",
    "march marz mars marzo maart mrz mrt marco marts",
    "april avril abril aprile",
    "may mai mayo mei maio maggio maj",
    "june juni juin junio junho giugno",
    "july juli juillet julio julho luglio",
    "august aout agosto augustus augusti",
    "september septembre septiembre setembro settembre",
    "october oktober octobre octubre outubro ottobre",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dezembro dicembre",
)
MONTH_NUMBERS = {
    name[:length]: number
    for number, names in enumerate(_MONTHS, 1)
    for name in names.split()
    for length in (3, 4, len(name))
}
"""From 1 to 12, by a month's name or its first three or four letters."""
CONDITIONS = WordList(
    "weekday weekend dow day days daytype week wochentag wotag month season holiday* feiertag "
    "weather* wetter* status quality valid* flag* comments? remarks? notes? peak period"
)
CONDITION_CODE = WordList(f"({CONDITIONS.words.replace(' ', '|')})(_type)?_(id|code|no|nr|number)")
IDENTIFIER = WordList(
    "id ids no nr number code point site station* location detector* sensor* loop dir direction* "
    "lane approach leg movement class segment* link junction intersection intid channel scats "
    "richtung spur *stelle zst piste suunta sens sentido"
)
ROW_NUMBER = WordList("index idx row nr no # id interval* period slot seq* unnamed objectid fid")
COUNT = WordList(
    "counts? vol volumes? flows? veh vehicles? traffic total* cars? trucks? anzahl kfz pkw lkw "
    "intensi* debit"
)
MEASURE = WordList(
    "*speeds? speed(avg|mean|kmh|mph) spd mph kph kmh km_/_h m_/_s v_(kfz|pkw|lkw|mean|avg|85) "
    "vmed v_85 85_th *geschw* vitesse veloci* snelheid nopeus hastig* (avg|mean)?occ *occup* "
    "ocup* beleg* bezetting* taux % pct percent* anteil share ratio headway gap density temp "
    "temperature rain snow clouds? precip* humidity wind lat latitude lon lng ^long$ longitude "
    "easting northing coord* phf factor cumul* observed lane_points ^(number_of_|num_|#_)?lanes$ "
    "qualit* valid* status error* flag* duration travel_time length_(km|m|miles?) ^mean$ vpp"
)
INTERVAL_LENGTH = WordList("intervall?(_length)?(_min*)? period minutes? dauer")
RATE = WordList(
    r"(?!km_)\w+_/_(h|hr|hour|std|u) vph vphpl per_hour pro_stunde flow_rate hourly_(rate|flow)"
)
FLOW = WordList("flows? rates? q intensi* debit flux flujo fluxo flusso *starke")
"""Words for traffic that some sheets use for veh/h, and others for the vehicles in an interval."""
PER_MINUTES = WordList(r"\d+_min* per_interval /_interval")
HOURLY = WordList("hour hourly hr 60_min* stunde*")
ROLLING = WordList("rolling moving running gleitend*")
HOUR_SUMS = WordList("hourly hour_totals? (rolling|moving|running)_(hour|60) gleitende*_stunde*")
SUM = WordList("*total[set]? totaal sum summe gesamt* yhteensa")
TOTAL = WordList(f"{SUM.words} all combined both")
SUMMARY = WordList(f"{TOTAL.words} peak* *spitze* average avg mean max* min phf percent* % factor")
TURN = WordList(
    "left right thru through straight u_turns? uturns? [lrt] lt rt th [nsew]b_?[ltru] "
    "links* rechts* gerade* gauche droite"
)
MORNING = WordList("am a_m morning")
AFTERNOON = WordList("pm p_m afternoon")


def weekday_number(name: str) -> int | None:
    """Return 0 for Monday to 6 for Sunday, in any of the languages above, or None."""
    return next((day for day, names in enumerate(_WEEKDAYS) if names.matches(name)), None)
