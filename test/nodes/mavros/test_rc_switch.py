import pytest

from convoy_guidance_ros.nodes.mavros.rc_switch import RcSwitch

LOW, MIDDLE, HIGH = ((pulse, True, 2) for pulse in (1000, 1500, 2000))  # pulse, link, seconds
SILENT = (None, None, 2)


@pytest.mark.parametrize(
    ('stretches', 'wishes'),
    [
        ([LOW, HIGH, LOW, HIGH], [True, False, True]),
        ([LOW, MIDDLE, HIGH, MIDDLE, HIGH, MIDDLE, LOW], [True, False]),
        ([HIGH], []),
        ([HIGH, LOW, HIGH], [False, True]),
        ([LOW], []),
        ([LOW, (2000, False, 3), HIGH], []),
        ([LOW, (2000, True, 0.4), (2000, False, 3), LOW], [False]),
        ([LOW, SILENT, HIGH], []),
        ([LOW, (0, True, 0.2), HIGH], []),
        ([(0, True, 2), HIGH], []),
        ([LOW, (65535, True, 2)], []),
        ([LOW, HIGH, (1000, False, 3), HIGH], [True]),
        ([LOW, HIGH, SILENT, LOW], [True, False]),
    ],
)
def test_only_a_move_over_a_good_link_counts(stretches, wishes):
    switch, now, found = RcSwitch(), 0.0, []
    for pulse, linked, seconds in stretches:
        for _ in range(round(5 * seconds)):
            now += 0.2
            if pulse is not None:
                switch.set_health(linked, now)
                found.append(switch.update(pulse, now))
    assert [each for each in found if each is not None] == wishes
