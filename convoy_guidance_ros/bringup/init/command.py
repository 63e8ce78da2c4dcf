"""The arguments and the questions of `convoy_guidance init`."""

import argparse
import logging
import math
import os
import re
import shlex
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from convoy_guidance_ros.bringup.init import camera, template, turn
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters import EncirclementSettings
from convoy_guidance_ros.core.parameters.definition import ParameterError
from convoy_guidance_ros.core.parameters.encirclement_settings import MAX_TARGETS
from convoy_guidance_ros.parameter_file import KNOWN, ParameterFile, misspellings
from convoy_guidance_ros.parameters.command_line import assignments, quantity
from convoy_guidance_ros.profiles import Profile

HELP = 'write a profile for your vehicle; it asks for what the options leave out'
FIGURES = {
    'speed': 'cruise speed, as 72 km/h or 40 kt',
    'min_speed': "a plane's least safe airspeed",
    'max_speed': 'top speed, if guidance may go faster than it cruises',
    'max_bank': "a plane's steepest bank, as 35 deg",
    'max_tilt': "a copter's steepest tilt, as 35 deg, in place of its turn rate",
    'max_turn_rate': 'fastest turn, as 20 deg/s',
    'min_turn_radius': 'radius of the tightest turn, as 3 m',
    'standoff': 'distance to keep from every vehicle of the convoy, as 50 m',
    'max_target_speed': "the convoy's top speed, as 30 km/h",
    'altitude': 'height to fly at, over the take-off and the convoy, as 120 m',
    'endurance': "the data sheet's flight time, as 25 min, if it is to come back in time",
}
TURNS = dict.fromkeys(template.WINGED, 'max_bank')
TURNS |= {'copter': 'max_turn_rate', 'rover': 'min_turn_radius'}
SYNONYMS = {
    **dict.fromkeys(('fixedwing', 'aircraft', 'airplane', 'aeroplane'), 'plane'),
    **dict.fromkeys(('quadplane', 'tailsitter', 'tiltrotor', 'evtol'), 'vtol'),
    **dict.fromkeys(('multicopter', 'multirotor', 'quadcopter', 'helicopter'), 'copter'),
    **dict.fromkeys(('car', 'robot', 'ground'), 'rover'),
    **dict.fromkeys(('arduplane', 'arducopter', 'ardurover', 'apm'), 'ardupilot'),
    'ros': 'none',
}

logger = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments. Each figure but the tilt sets the parameter of the same name."""
    add = parser.add_argument
    add('file', nargs='?', type=Path, default=Path('my_vehicle.yaml'), help='a new file')
    add('--vehicle', metavar='KIND', help=', '.join(template.VEHICLES))
    add('--autopilot', metavar='NAME', help='ardupilot, px4, or none for plain cmd_vel')
    for name, meaning in FIGURES.items():
        add(_option(name), type=quantity, metavar='VALUE', help=meaning)
    add('--targets', nargs='+', metavar='TOPIC', help="the convoy's topics, or how many it has")
    for name, meaning in camera.QUESTIONS.items():
        add(_option(name), metavar='VALUE', help=meaning)
    add('--set', action='append', default=[], metavar='NAME=VALUE', help='any other parameter')


def _option(name: str) -> str:
    return '--' + name.replace('_', '-')


class _Interview:
    """Takes each answer from its option, or else asks. It keeps every fault, to name them all."""

    def __init__(self) -> None:
        self.faults: list[str] = []
        self.asked = False
        self._ended = sys.stdin is None

    def answer(
        self, name: str, given: Any, question: str, read: Callable[[Any], Any], needed: bool = True
    ) -> Any:
        """Return what `read` makes of the answer, or None if there is no good one."""
        try:
            return self._ask(name, question, read, needed) if given is None else read(given)
        except InputError as error:
            self.faults.append(str(error))
            return None

    def _ask(self, name: str, question: str, read: Callable[[Any], Any], needed: bool) -> Any:
        while not self._ended and (needed or (self.asked and not self.faults)):
            if typed := sys.stdin.isatty():
                print(f'{question[0].upper()}{question[1:]}: ', end='', flush=True)
            line = sys.stdin.readline()
            self._ended, self.asked = not line, True
            try:
                if line:
                    return read(line.strip())
            except InputError as error:
                if not typed:  # The next line is the answer to the next question.
                    raise
                print(f'  {error}')
        if needed:
            raise InputError(f'init needs {_option(name)}: {question}')
        return None

    def choice(self, name: str, given: str | None, choices: list[str]) -> Any:
        """Return one of `choices`."""
        listed = f'{", ".join(choices[:-1])} or {choices[-1]}'

        def read(word: str) -> str:
            letters = re.sub(r'[-_ ]', '', word.lower())
            if (chosen := SYNONYMS.get(letters, letters)) not in choices:
                raise InputError(f'the {name} must be {listed}, not {word!r}')
            return chosen

        return self.answer(name, given, f'{name} ({listed})', read)

    def figure(self, name: str, given: Any, needed: bool = True) -> Any:
        """Return a valid value as it was typed, with its unit."""

        def read(value: Any) -> Any:
            if value == '' and not needed:
                return None
            value = quantity(value) if isinstance(value, str) else value
            KNOWN.get(name, turn.TILT).checked(value)
            return value

        return self.answer(name, given, FIGURES[name], read, needed)

    def copter_turn(self) -> dict[str, Any]:
        """Ask for a turn rate or a tilt. The unit tells which it is."""

        def read(words: str) -> dict[str, Any]:
            value = quantity(words)
            if isinstance(value, str) and not re.search('/|per|rpm|dps', value.lower()):
                return {'max_tilt': turn.TILT.checked(value)}
            KNOWN['max_turn_rate'].checked(value)
            return {'max_turn_rate': value}

        question = f'{FIGURES["max_turn_rate"]}; or steepest tilt (--max-tilt), as 35 deg'
        return self.answer('max_turn_rate', None, question, read) or {}


def _topics(words: str | list[str], suffix: str) -> list[str]:
    topics = (words if isinstance(words, str) else ' '.join(words)).replace(',', ' ').split()
    if len(topics) > 1 or (topics and not topics[0].isdecimal()):
        return topics
    if not topics or not 1 <= int(topics[0][:9]) <= MAX_TARGETS:
        raise InputError(f'the targets must be topics, or a count from 1 to {MAX_TARGETS}')
    return [f'/target_{number + 1}/{suffix}' for number in range(int(topics[0]))]


def _camera(
    interview: _Interview, arguments: argparse.Namespace, autopilot: str
) -> dict[str, Any]:
    """Return the values of the camera, if there is one."""
    answers: dict[str, Any] = {}
    for name, question in camera.QUESTIONS.items():
        given, read = getattr(arguments, name), partial(camera.read, name)
        if name == camera.LENS or answers[camera.LENS]:
            answers[name] = interview.answer(name, given, question, read, needed=False)
        elif given and arguments.field_of_view is None:
            interview.faults.append(f'{_option(name)} needs {_option(camera.LENS)}')
    return camera.parameters(answers, autopilot != 'none') if answers[camera.LENS] else {}


def _gather(arguments: argparse.Namespace) -> tuple[str, str, dict[str, Any]]:
    """Return the kind of vehicle, its autopilot, and the profile's values."""
    interview, given = _Interview(), assignments(arguments.set)
    interview.faults += [words.replace(' is ignored', '') for words in misspellings(given)]
    given |= {n: value for n in FIGURES if (value := getattr(arguments, n)) is not None}
    vehicle = interview.choice('vehicle', arguments.vehicle, list(template.VEHICLES))
    autopilot = interview.choice('autopilot', arguments.autopilot, list(template.AUTOPILOTS))
    needed = {'speed', 'standoff', 'max_target_speed'}
    if vehicle == 'copter' and 'max_bank' in given:  # Data sheets call a tilt by either name.
        given.setdefault('max_tilt', given.pop('max_bank'))
    if vehicle in template.WINGED:
        needed.add('min_speed')
    if vehicle in template.WINGED and autopilot != 'none':
        needed.add('max_bank')
    elif vehicle and not given.keys() & {*TURNS.values(), 'max_tilt'}:
        needed.add(TURNS[vehicle])
    for name in FIGURES:
        if name in needed and (vehicle, name) == ('copter', 'max_turn_rate'):
            given |= interview.copter_turn()
        elif name in needed or name in given:
            given[name] = interview.figure(name, given.get(name))
    if vehicle == 'rover' and 'max_bank' in given:
        interview.faults.append('--max-bank is for a plane: give --max-turn-rate')
    if 'max_tilt' in given and (vehicle != 'copter' or given.keys() & TURNS.values()):
        interview.faults.append('--max-tilt is for a copter, in place of any other limit of turn')

    # With every figure in the options, nothing is asked, and the convoy is one vehicle.
    targets = arguments.targets or (None if interview.asked and not interview.faults else ['1'])
    if 'target_topics' not in given:
        suffix = 'odom' if autopilot == 'none' else 'fix'
        question = "the convoy's topics, tail first, or how many vehicles it has"
        given['target_topics'] = interview.answer(
            'targets', targets, question, lambda words: _topics(words, suffix)
        )
    if camera.LENS not in given and (lens := _camera(interview, arguments, autopilot)):
        given = lens | given
        if vehicle == 'rover':
            given.setdefault('camera_height', 1.0)
        elif not given.keys() & {'altitude', 'height_above_ground', 'height_above_targets'}:
            given['altitude'] = interview.figure('altitude', None)
    if 'endurance' not in given and (time := interview.figure('endurance', None, needed=False)):
        given['endurance'] = time
    if interview.faults:
        raise ParameterError(*interview.faults)
    if tilt := given.pop('max_tilt', None):
        top_speed = KNOWN['speed'].checked(given.get('max_speed', given['speed']))
        given['max_turn_rate'] = rate = turn.rate_from_tilt(tilt, top_speed)
        print(f'That tilt turns it at {math.degrees(rate):.3g} deg/s, with half kept for drag.')
    return vehicle, autopilot, template.wiring(vehicle, autopilot) | given


def _check(text: str) -> EncirclementSettings:
    """Check the very text that is to be written, as every command will."""
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, 'profile.yaml')).write_text(text, 'utf-8')
        profile = Profile(ParameterFile(path))
    profile.check()
    return EncirclementSettings.from_values(profile.values('encirclement_node'))


def run(arguments: argparse.Namespace) -> int:
    """Write the profile, and say what to do with it."""
    path = arguments.file
    if os.path.lexists(path):
        raise InputError(f'{path} exists, and is left as it is: give another name')
    vehicle, autopilot, values = _gather(arguments)
    fit = _check(template.text(vehicle, autopilot, values))
    if autopilot == 'none' and 'max_bank' in values:  # It would start a node that needs MAVROS.
        del values['max_bank']
        values['max_turn_rate'] = math.floor(fit.max_turn_rate * 1e3) / 1e3
    if (doubt := turn.doubt(vehicle, fit)) and not fit.doubts()['max_turn_rate']:
        logger.warning('%s', doubt)
    if fit.max_target_speed >= fit.top_speed:
        logger.warning('the convoy may be as fast as the vehicle, which can then only follow it')
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open('x', encoding='utf-8') as file:
        file.write(template.text(vehicle, autopilot, values))
    name = shlex.quote(str(path))
    print(
        f'wrote {path}. Next:\n'
        f'  convoy_guidance evaluate {name}\n'
        f'  ros2 launch convoy_guidance_ros vehicle.launch.py profile:={name}'
    )
    return 0
