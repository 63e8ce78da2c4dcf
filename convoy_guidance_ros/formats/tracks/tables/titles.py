"""What the title of a column says: its role, its unit, and whose it is."""

import re
import unicodedata
from typing import NamedTuple

# Lower case, without spaces or punctuation. Of two columns for one role, the earlier name wins.
NAMES = {
    'time': ('time', 'timestamp', 'datetime', 'stamp', 'unixtime', 'epoch', 'utc', 't', 'date'),
    'date': ('date', 'utcdate', 'dateutc', 'gpsdate', 'localdate', 'lcldate', 'utcd'),
    'week': ('gpsweek', 'week', 'gpswk', 'gwk', 'weeknumber', 'gpsweeknumber', 'wn'),
    'vehicle': ('vehicle', 'vehicleid', 'vehiclename', 'target', 'targetid', 'car', 'id', 'name'),
    'latitude': ('latitude', 'lat'),
    'longitude': ('longitude', 'lon', 'long', 'lng'),
    'x': ('x', 'east', 'easting'),
    'y': ('y', 'north', 'northing'),
}
# A new value under the first is another vehicle. Under the second it may be the next leg.
SERIAL = re.compile(
    r'(mmsi|icao(24)?|imei|vin|plate|registration|(sys|system|veh|car|taxi)id|'
    r'(device|tracker|ship|vessel|aircraft|drone|uav|robot|truck|bus|agent)(id|name)?)'
)
TRACK = re.compile(r'(track|trip|trajectory|traj|object|unit)(id|fid|name|no|number)|callsign')


def word_set(text: str) -> frozenset[str]:
    """Return the words of a text."""
    return frozenset(text.split())


# The spellings of each unit. Only those in SUFFIXES leave a title as plain as it is without them.
UNITS = {
    's': word_set('s sec secs second seconds'),
    'ms': word_set('ms msec msecs millis millisecond milliseconds'),
    'us': word_set('us usec usecs micros microsecond microseconds'),
    'ns': word_set('ns nsec nanos nanosecond nanoseconds'),
    'utc': word_set('utc gmt'),
    'm': word_set('m metres meters'),
    'deg': word_set('deg degrees wgs84 dd'),
    'rad': word_set('rad radians'),
    'e7': word_set('e7 dege7 1e7'),
}
UNIT_OF = {spelling: unit for unit, spellings in UNITS.items() for spelling in spellings}
SUFFIXES = word_set('s sec seconds ms us ns utc m metres meters deg degrees wgs84')
FOREIGN_UNITS = word_set('ft feet km cm mm px')
# Every spelling that is known to be a unit, whether or not a time or a place can be read in it.
MEASURES = (
    (UNIT_OF.keys() - {'utc', 'gmt'})
    | FOREIGN_UNITS
    | word_set(
        'in yd mi nm min minutes arcmin arcsec gon ddmm h mps kmh kph mph kt kts kn knots '
        'v mv ma db dbm hz pa hpa'
    )
)

# A longer title is a time if it has one of the first words, and otherwise only the second.
TIME_WORDS = word_set('time timestamp datetime stamp utc epoch elapsed t tow sow itow gms')
TIME_COMPANIONS = word_set(
    'gps gnss unix base date local lcl global boot since of week day log rec record recorded at '
    'iso ros sim field header fix position system device location logging 1970 in'
)
OF_WEEK = word_set('tow sow itow gms week gps')
SOURCE_WORDS = word_set('gps gnss ins ekf raw filtered smoothed local global utm start end true')
# In brackets, these say where a column is from or what it is, and nothing of its unit.
REMARK_WORDS = SOURCE_WORDS.union(
    TIME_WORDS,
    *NAMES.values(),
    word_set('gt ground truth txt text map odom world frame enu rtk wgs84 decimal n e'),
    word_set('in of since from boot unix iso 1970'),
)
BRACKETS = re.compile(r'[(\[]([^)\]]*)[)\]]*')
# 10 ms, deg*1e7 or deg W: a factor or a sign, without which a unit would be misread.
SCALED = re.compile(r'^\W*\d|\de[-+]?\d|[x*/^] ?\d|west|south|\bw\W*$|deg(rees)?\W+s\W*$')
WORD = re.compile(r'[eE]7$|[A-Z]+(?![a-z])|[A-Z]?[^\W\d_A-Z]+|\d+')
# Words that titles run together, with no capital to show where: basedatetime, xcoord.
RUN_TOGETHER = re.compile(
    r'(base|device|fix|gps|gnss|local|location|logging|unix|utc)'
    r'(datetime|time|timestamp|seconds|lat|latitude|lon|longitude)(millis)?'
    r'|(latitude|longitude)(degrees)|([xy])(coord)'
)
SIGNED_BY = re.compile(r'\s+(N/S|E/W)$', re.IGNORECASE)  # LATITUDE N/S, whose cells say which.


class Title(NamedTuple):
    """A title taken apart, such as 'Lead GPS Lat (deg)'."""

    text: str
    name: str  # 'leadgpslat'
    words: tuple[str, ...]  # 'lead', 'gps', 'lat'
    unit: str  # 'deg'; a key of UNITS, or as it is written

    @classmethod
    def of(cls, text: str) -> 'Title':
        """Take a title apart."""
        plain = _plain(text)
        name = BRACKETS.sub(' ', plain).strip()
        name = SIGNED_BY.sub('', name) if 'itude' in name.casefold() else name
        unit = _unit(BRACKETS.findall(plain.casefold()))
        parts = re.findall(r'[^\W_]+', name.casefold())
        words = [part for word in WORD.findall(name) for part in _apart(word.casefold())]
        if not unit and len(parts) > 1 and parts[-1] in SUFFIXES:
            unit = parts.pop()
            del words[-len(WORD.findall(unit)) :]
        elif not unit and len(words) > 1 and (words[-1] in UNIT_OF or words[-1] in FOREIGN_UNITS):
            unit = words.pop()
        return cls(text, ''.join(parts), tuple(words), UNIT_OF.get(unit, unit))

    @property
    def is_remarked(self) -> bool:
        """Whether its brackets hold no word of any unit, and no factor."""
        brackets = BRACKETS.findall(_plain(self.text).casefold())
        words = {self.unit, *re.findall(r'\w+', ' '.join(brackets))}
        return MEASURES.isdisjoint(words - REMARK_WORDS) and not any(map(SCALED.search, brackets))

    @property
    def is_identifier(self) -> bool:
        """Whether its column identifies a vehicle or a track, as an MMSI or a call sign does."""
        return bool(SERIAL.fullmatch(self.name) or TRACK.fullmatch(self.name))

    def owner(self, role: str) -> tuple[str, ...] | None:
        """Return the words beside the name of a role, or None if the title does not have it."""
        for index in reversed(range(len(self.words))):
            if self.words[index] in NAMES[role]:
                return self.words[:index] + self.words[index + 1 :]
        return None

    def time_unit(self) -> str | None:
        """Return the unit, or '', of a title that names a time in any way, and otherwise None."""
        units = [UNIT_OF.get(word, word) for word in (self.unit, *self.words)]
        counted = [unit for unit in units if unit in ('s', 'ms', 'us', 'ns')]
        others = {word for word in self.words if word not in UNIT_OF} - TIME_WORDS
        if others - TIME_COMPANIONS or not (counted or TIME_WORDS & {*self.words}):
            return None
        if not counted and {'itow', 'gms'} & {*self.words}:
            return 'ms'
        if len(self.name) < 3 and self.name != 't':  # A lone s or ns is anything but a time.
            return None
        return next(iter(counted), self.unit or ('utc' if 'utc' in units else ''))


def _plain(text: str) -> str:
    """Return a title with ordinary brackets and letters, in place of wide ones and of µ."""
    wide = unicodedata.normalize('NFKC', text.replace('º', '°'))
    return wide.replace('\N{GREEK SMALL LETTER MU}', 'u')


def _unit(brackets: list[str]) -> str:
    """Return the unit among a title's brackets, or what may be one, without punctuation."""
    units = [_unit_in(text) for text in brackets]
    is_scaled = any(SCALED.search(text) and _unit_in(text) not in UNIT_OF for text in brackets)
    known = {unit for unit in units if unit in MEASURES - REMARK_WORDS} or {*units} & {*UNIT_OF}
    return known.pop() if len(known) == 1 and not is_scaled else ''.join(units)


def _unit_in(bracket: str) -> str:
    """Of 'in seconds since start' or 'decimal degrees, WGS84' it is one word."""
    words = [re.sub(r'[\W_]', '', word) for word in re.split(r'[\s,;]+', bracket)]
    whole = ''.join(words)
    if whole in UNIT_OF or whole in MEASURES or SCALED.search(bracket):
        return whole
    said = [word for word in words if word and word not in REMARK_WORDS]
    return ''.join(said or [word for word in words if word in UNIT_OF])


def _apart(word: str) -> list[str]:
    match = RUN_TOGETHER.fullmatch(word)
    return [part for part in match.groups() if part] if match else [word]
