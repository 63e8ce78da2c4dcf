"""The live page in a real browser, over the real nodes. Obedience is judged on true positions."""

import signal
import socket

import pytest
from browser import MARKUP, PHONE, expect, middle_of, opened
from geometry_msgs.msg import PointStamped
from nav_msgs.msg import Odometry

from convoy_guidance_ros.bringup.simulated import onlookers, simulation
from convoy_guidance_ros.core.geodesy import LocalFrame
from convoy_guidance_ros.sim.scenario import load_scenario, numbered_topics

pytest.importorskip('aiohttp', reason="needs the extra 'page'")

VIEW, ORDER = 'a+token+for+viewing', 'a token for orders'
SITE = 60 - 120j
COPTER = {
    'speed': 20.0,
    'max_turn_rate': 1.0,
    'rate': 10.0,
    'altitude': 60.0,
    'start': [0.0, -60.0, 0.0],
    'target_topics': numbered_topics(2),
    'target_names': ['tail', MARKUP],
    'standoff': 10.0,
    'max_target_speed': 1.0,
    'waypoints': [0.0, 0.0, 900.0, 0.0, 0.0, 900.0, -900.0, 0.0, 0.0, 0.0],
    'convoy_speed': 0.3,
    'gap': 40.0,
    'report_rate': 2.0,
    'look_at': 'centre',
    'field_of_view': [0.6, 0.4],
    'camera_range': 900.0,
    'endurance': 3600.0,
    'datum': [47.0, 8.0],
    'landing_sites': list(LocalFrame(47.0, 8.0).to_degrees(SITE.real, SITE.imag)),
    'page_orders': True,
}


class Flight:
    def __init__(self, bench, folder):
        with socket.create_server(('127.0.0.1', 0)) as free:
            values = COPTER | {'page_listen': f'127.0.0.1:{free.getsockname()[1]}'}
        for name, token in {'page_token_file': VIEW, 'order_token_file': ORDER}.items():
            (folder / name).write_text(token)
            values[name] = str(folder / name)
        scenario = load_scenario('rover', values)
        self.bench, self.address = bench, scenario.page.address
        self.nodes = simulation(scenario, 6.0, namespace=bench.namespace)
        self.nodes |= onlookers(scenario, bench.namespace, markers=False, page=True)
        for topic in ('odom', *numbered_topics(2)):
            bench.listen(Odometry, topic)
        bench.listen(PointStamped, 'look_at')
        self.processes = {name: self.start(name) for name in self.nodes}
        bench.wait(
            lambda: (
                self.address in bench.log and len(bench.heard) == 5 and all(bench.heard.values())
            )
        )

    def start(self, name):
        return self.bench.start(name, clocked=False, **self.nodes[name])

    def at(self, topic):
        message = self.bench.heard[topic][-1]
        point = message.point if topic == 'look_at' else message.pose.pose.position
        return complex(point.x, point.y)

    @property
    def speed(self):
        return self.bench.heard['odom'][-1].twist.twist.linear.x

    def until(self, condition):
        """Allow a simulated minute, however slowly the machine gets through it."""
        heard = self.bench.heard['odom']
        for _ in range(60):
            start = heard[-1].header.stamp.sec
            self.bench.wait(lambda t=start: condition() or heard[-1].header.stamp.sec > t)
            if condition():
                return
        pytest.fail(f'it is at {self.at("odom"):.1f}; the log says:\n{self.bench.log}')

    def reaches(self, goal, within=8.0, topic='odom'):
        self.until(lambda: abs(self.at(topic) - goal()) < within)

    def tail(self):
        return self.at('target_1/odom')

    def lead(self):
        return self.at('target_2/odom')

    def orbits(self):
        for side in (1j, -1j):
            self.until(lambda side=side: ((self.at('odom') - self.tail()) / side).real > 15)


def give_each_order(flight, tab):
    def marks(kind):
        return list(map(middle_of, tab.locator(f'.mark.{kind}').all()))

    def at(place):
        """The landing site, which stands still, places the map. The cars' gap gives its scale."""
        (site,), (tail, lead) = marks('site'), marks('car')
        return site + abs(lead - tail) / 40 * (place - SITE)

    def press(name, understood, point=None):
        tab.get_by_role('button', name=name, exact=True).tap()
        if point:
            while abs(point() - middle_of(tab.locator('#map'))) > 100:
                tab.get_by_role('button', name='Zoom out').tap()
            tab.touchscreen.tap(point().real, -point().imag)
        expect(tab.locator('#reply')).to_contain_text(understood)

    place = flight.tail() + 20 - 45j
    press('Look at a place', 'accepted: look at', lambda: at(place))
    flight.reaches(lambda: place, topic='look_at')
    tab.get_by_role('button', name='Follow').tap()
    tab.locator('#car').select_option(MARKUP)
    press('Look at', f'accepted: look at {MARKUP}')
    flight.reaches(flight.lead, 3.0, 'look_at')
    press('Look at convoy', 'accepted: look at convoy')
    flight.reaches(lambda: flight.tail() + 20, 3.0, 'look_at')
    press('Stay with', 'accepted: stay with')
    expect(tab.locator('#aircraft')).to_contain_text(f'stay with {MARKUP}')

    press('Hold at a place', 'refused: that place is within the standoff', lambda: marks('car')[0])
    place = flight.tail() + 20 - 45j
    press('Hold at a place', 'accepted: hold', lambda: at(place))
    flight.until(lambda: abs(flight.at('odom') - place) < 12 and flight.speed < 2)
    tab.locator('#distance').select_option('100 m')
    press('Ahead', 'accepted: ahead 100 m')
    flight.reaches(lambda: flight.lead() + 100)
    press('Behind', 'accepted: behind 100 m')
    flight.reaches(lambda: flight.tail() - 100)
    press('Resume', 'accepted: resume')
    flight.orbits()
    press('Hold here', 'accepted: hold')
    flight.until(lambda: flight.speed < 0.5)
    press('Come back', 'accepted: hold')  # The first press only asks.
    press('Sure?', 'accepted: come back')
    flight.reaches(lambda: SITE)
    expect(tab.locator('h1')).to_contain_text('land')


@pytest.mark.long
def test_the_crew_logs_in_loses_the_link_and_gives_each_order(bench, tmp_path):
    flight = Flight(bench, tmp_path)
    with opened(PHONE) as tab:
        headline, hold = tab.locator('h1'), tab.get_by_role('button', name='Hold here')

        def log_in(token):
            tab.get_by_label('Token').fill(token)
            tab.get_by_role('button', name='Enter').tap()

        tab.goto(f'{flight.address}#token=not+the+right+token')
        expect(headline).to_have_text('Wrong token')
        expect(tab.locator('.mark')).to_have_count(0)
        log_in(VIEW)
        expect(headline).to_have_text('Orbiting the convoy')
        expect(tab.locator('#aircraft')).to_contain_text('min left on station')
        expect(tab.locator('#cars b')).to_have_text(['tail', MARKUP])
        expect(tab.locator('.mark.site')).to_have_count(1)
        expect(hold).to_be_hidden()
        log_in(ORDER)
        expect(hold).to_be_enabled()

        # A frozen node closes nothing, as when a radio goes out of range.
        flight.processes['page_node'].send_signal(signal.SIGSTOP)
        expect(headline).to_contain_text('No link')
        expect(hold).to_be_disabled()
        flight.processes['page_node'].kill()
        flight.orbits()
        flight.start('page_node')
        expect(headline).to_have_text('Orbiting the convoy')
        expect(tab.locator('.mark.car:not(.stale)')).to_have_count(2)
        tab.wait_for_function('() => scene.orbit.length && scene.aircraft[0][3].length')

        give_each_order(flight, tab)
        assert f"order 'come back' for {bench.namespace[1:]} from 127.0.0.1" in bench.log
        assert ORDER not in bench.log and tab.locator('img[src=x]').count() == 0

        flight.processes['guidance_node'].kill()  # The clock waits for it, so all falls silent.
        expect(tab.locator('.mark.agent.stale')).to_have_count(1)
        expect(tab.locator('#cars .stale')).to_have_count(2)
        expect(headline).to_have_text('No word from guidance')
