import pytest
from hypothesis import given
from hypothesis import strategies as st

from convoy_guidance_ros.nodes.mavros.status_text import StatusTexts, shorten


def sent(texts, start, seconds):
    found = (texts.next(start + step / 8) for step in range(8 * seconds))
    return [each.text.removeprefix('Orbit: ') for each in found if each]


@pytest.mark.parametrize(
    ('words', 'text'),
    [
        ('/uav/mavros/local_position/odom is silent', 'local_position/odom is silent'),
        (
            '/target_1/fix: lost, as no usable report comes, but the orbit keeps room for it',
            'target_1/fix: lost, as no usable report',
        ),
        (
            "the vehicle turns much less than 'max_turn_rate' when told to",
            'vehicle turns much less than max_turn_rate',
        ),
        ("the agent's fix is frozen", "agent's fix is frozen"),
    ],
)
def test_the_start_of_a_warning_is_kept(words, text):
    assert shorten(words) == f'Orbit: {text}'


@given(st.text())
def test_any_text_fits_a_statustext(words):
    assert len(shorten(words).encode('ascii')) < 50


def test_each_change_of_state_is_sent_once_and_before_any_warning():
    texts = StatusTexts()
    texts.add_warnings(['one', 'two'], 0)
    for _ in range(3):
        texts.set_state('not in control', 'the autopilot takes no commands: GUIDED, taking off')
    texts.set_state('orbiting')
    assert sent(texts, 0, 9) == ['not in control: GUIDED, taking off', 'orbiting', 'one', 'two']


def test_a_warning_is_news_again_only_after_it_has_been_absent():
    texts = StatusTexts()
    for now in [*range(100), 110, 200]:
        texts.add_warnings([f'MAVROS is {now / 10} s behind'], now)
    assert sent(texts, 200, 9) == ['MAVROS is 0.0 s behind', 'MAVROS is 20.0 s behind']


def test_a_flood_costs_one_text_a_second_and_ends_on_the_true_state():
    texts, found = StatusTexts(), []
    for step in range(200):
        texts.set_state(f'state {step}')
        found += filter(None, [texts.next(step / 20)])
    assert len(found) == 10
    assert sent(texts, 10, 5)[-1] == 'state 199'
