"""What `init` asks about a camera, as its data sheet has it, and the parameters that follow."""

import math
import re
from typing import Any

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.parameter_file import KNOWN
from convoy_guidance_ros.parameters.command_line import quantity

USABLE = 2.0  # pixels a metre, at which a car can still be made out
LENS = 'field_of_view'
QUESTIONS = {  # With no answer to the first there is no camera. The rest have defaults.
    LENS: "a camera's widest horizontal field of view, as 84 deg; leave it out for no camera",
    'narrowest_field_of_view': 'its narrowest, as 8 deg; leave it out for a fixed lens',
    'pixels': 'its pixels; 1920x1080 if left out',
    'gimbal_rate': "its gimbal's fastest turn, as 90 deg/s",
    'pan_limits': 'its least and most pan, left positive, as -160 deg, 160 deg',
    'tilt_limits': 'its least and most tilt, down positive, as -25 deg, 90 deg',
}


def read(name: str, text: str) -> Any:
    """Return a valid answer, with its unit, or None for a blank one."""
    if not text.strip():
        return None
    if name == 'pixels':
        if not (
            found := re.fullmatch(r'\s*([1-9]\d{1,5})\s*[xX\u00d7*]\s*([1-9]\d{1,5})\s*', text)
        ):
            raise InputError(f'the pixels must be as 1920x1080, not {text!r}')
        return int(found[1]), int(found[2])
    parts = [quantity(each.strip()) for each in text.split(',')]
    value = parts if name.endswith('_limits') or len(parts) > 1 else parts[0]
    KNOWN[name].checked([value, value] if name == LENS else value)
    return value


def parameters(answers: dict[str, Any], has_autopilot: bool) -> dict[str, Any]:
    """Return the values of a camera that frames the convoy."""
    values = {name: each for name, each in answers.items() if each is not None}
    width, height = values.pop('pixels', (1920, 1080))
    widest, _ = KNOWN[LENS].checked([values[LENS]] * 2)
    zoom = 'narrowest_field_of_view'
    narrowest = KNOWN[zoom].checked(values.get(zoom)) or widest
    angles = widest, 2 * math.atan(math.tan(widest / 2) * height / width)
    values[LENS] = [f'{math.degrees(each):.4g} deg' for each in angles]
    if narrowest == widest:
        values.pop(zoom, None)
    reach = min(round(width / 2 / math.tan(narrowest / 2) / USABLE), 10**6)
    values = {'look_at': 'frame', **values, 'image_width': width, 'camera_range': float(reach)}
    return values | ({'send_gimbal': True} if has_autopilot else {'gimbal_stabilised': True})
