import math
import subprocess
import sys

import numpy as np
import pytest
from support import ROOT, encirclement_settings, guidance_settings

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters import GuidanceSettings


def test_an_integer_stands_for_a_real_number():
    assert repr(guidance_settings(speed=3).speed) == '3.0'


def test_numpy_scalars_and_arrays_become_python_values():
    plain = {
        'speed': 15.0,
        'max_turn_rate': 0.3,
        'rate': 10,
        'enabled': False,
        'direction': 'cw',
        'lost_place': [3.0, 4.0],
        'lever_arm': [0.5, 1],
        'teammate_topics': ['a', 'b'],
        'standoff': 20,
    }
    numpy = {name: np.array(value)[()] for name, value in plain.items()}
    numpy |= {'speed': np.float32(15), 'lever_arm': [np.float32(0.5), np.int64(1)]}
    assert repr(GuidanceSettings.from_values(numpy)) == repr(GuidanceSettings.from_values(plain))
    assert repr(guidance_settings().changed({'speed': np.int64(14)}).speed) == '14.0'


def test_a_missing_parameter_is_named():
    with pytest.raises(InputError, match="'max_turn_rate' is required"):
        GuidanceSettings.from_values({'speed': 1})


@pytest.mark.parametrize(
    ('name', 'value'),
    [
        ('speed', 'fast'),
        ('speed', True),
        ('speed', np.True_),
        ('speed', np.float32('nan')),
        ('speed', np.ones(2)),
        ('speed', 0),
        ('speed', math.nan),
        ('speed', 10**400),
        ('max_speed', 14),
        ('min_speed', 16),
        ('direction', 'left'),
        ('enabled', 1),
        ('input_timeout', 0.1),
        ('geofence', 3),
        ('geofence', [0, 0, 1, 1]),
        ('geofence', [0, 0, 1, 1, 2, 2]),
        ('geofence', [0, 0, 9, 0, 1, 1, 0, 9]),
    ],
)
def test_a_bad_guidance_parameter_is_named(name, value):
    with pytest.raises(InputError, match=f"'{name}'"):
        guidance_settings(**{name: value})


@pytest.mark.parametrize(
    ('name', 'value'),
    [
        ('target_topics', []),
        ('target_topics', 'odom'),
        ('target_topics', ['a', 'a']),
        ('target_topics', [f't{i}' for i in range(1001)]),
        ('standoff', -1),
        ('datum', [48]),
        ('datum', [91, 0]),
    ],
)
def test_a_bad_encirclement_parameter_is_named(name, value):
    with pytest.raises(InputError, match=f"'{name}'"):
        encirclement_settings(**{name: value})


def test_only_live_parameters_change():
    assert guidance_settings().changed({'direction': 'cw'}).sense == -1
    with pytest.raises(InputError, match="'rate' cannot change"):
        guidance_settings().changed({'rate': 10})


def test_the_core_and_the_evaluator_import_without_ros():
    code = 'import sys; sys.modules["rclpy"] = None; import convoy_guidance_ros.cli'
    assert subprocess.run([sys.executable, '-c', code], cwd=ROOT).returncode == 0
