"""Which profiles get `feed_node`, and what it may listen to."""

import pytest
import yaml

from convoy_guidance_ros.bringup import plan
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters import EncirclementSettings
from convoy_guidance_ros.feeds.senders import Senders
from convoy_guidance_ros.parameter_file import ParameterFile
from convoy_guidance_ros.parameters.convoy import ConvoySettings
from convoy_guidance_ros.parameters.feeds import FeedSettings

PUBLIC = {
    'mavlink_listen': '0.0.0.0:14560',
    'cot_listen': '239.2.3.1:6969',
    'phone_listen': '[::]:5055',
}
GUARDED = {
    'mavlink_key_file': 'k',
    'cot_allowed_addresses': ['10.8.0.0/24'],
    'feed_secret_file': 's',
}


def profile(folder, **changes):
    values = ParameterFile('three_feeds').values('feed_node') | changes
    (folder / 'profile.yaml').write_text(yaml.safe_dump({'/**': {'ros__parameters': values}}))
    return str(folder / 'profile.yaml')


def nodes_of(folder, **changes):
    return plan.vehicle(profile(folder, **changes), 'all', False, False)


@pytest.mark.parametrize('part', plan.PARTS)
def test_it_runs_on_the_ground_for_a_profile_that_has_sources(part):
    assert ('feed_node' in plan.vehicle('three_feeds', part, False, False)) == (part != 'onboard')
    assert 'feed_node' not in plan.vehicle('mavros_copter', part, False, False)


@pytest.mark.parametrize(
    ('changes', 'named'),
    [
        ({'target_type': 'odometry'}, 'target_type: navsatfix'),
        ({'target_sources': ['phone:tail']}, 'one entry for each of the 3'),
        ({'target_sources': ['', '', 'gps:1']}, "'gps:1' must be"),
        ({'target_sources': ['', '', 'cot:']}, "'cot:' must be"),
        ({'target_sources': ['', '', 'mavlink:256']}, '1 to 255'),
        ({'target_sources': ['', 'mavlink:07', 'mavlink:7']}, "'mavlink:7' 2 times"),
        ({'cot_listen': ''}, "'cot_listen' must be set"),
        ({'phone_listen': '5055'}, "'phone_listen' must be an IP address and a port"),
        ({'phone_listen': '239.2.3.1:5055'}, 'only CoT is multicast'),
        ({'cot_allowed_addresses': ['radio']}, "'cot_allowed_addresses'.*radio"),
        (PUBLIC | GUARDED | {'mavlink_key_file': ''}, "'mavlink_key_file'"),
        (PUBLIC | GUARDED | {'feed_secret_file': ''}, "'feed_secret_file'"),
        (PUBLIC | GUARDED | {'cot_allowed_addresses': []}, "'cot_allowed_addresses'"),
        (PUBLIC | GUARDED | {'cot_allowed_addresses': ['0.0.0.0/0']}, "'feed_allow_open'"),
    ],
)
def test_a_bad_or_unguarded_feed_is_refused_before_any_node_starts(tmp_path, changes, named):
    with pytest.raises(InputError, match=named):
        nodes_of(tmp_path, **changes)


def test_beyond_loopback_it_is_guarded_or_is_known_to_be_open(tmp_path):
    guarded = FeedSettings.from_values(nodes_of(tmp_path, **PUBLIC, **GUARDED)['feed_node'])
    assert (guarded.open_protocols, guarded.feed_secret_file) == ([], str(tmp_path / 's'))
    values = nodes_of(tmp_path, **PUBLIC, feed_allow_open=True)['feed_node']
    assert FeedSettings.from_values(values).open_protocols == ['mavlink', 'cot', 'phone']


def test_a_rehearsal_keeps_to_loopback_and_to_topics_of_its_own(tmp_path):
    changes = PUBLIC | GUARDED | {'mavlink_listen': 'mavros', 'excluded_targets': ['truck/fix']}
    real = nodes_of(tmp_path, **changes)
    nodes = plan.rehearsal(real, profile(tmp_path, **changes), '47,8')
    feeds = FeedSettings.from_values(nodes['feed_node'])
    convoy = ConvoySettings.from_values(nodes['convoy_node'])
    encirclement = EncirclementSettings.from_values(nodes['encirclement_node'])
    assert [str(each.address) for each in feeds.endpoints.values()] == ['127.0.0.1'] * 3
    assert convoy.send_to_feeds and convoy.endpoints == feeds.endpoints
    assert feeds.target_topics == encirclement.target_topics
    assert not set(feeds.target_topics) & set(real['feed_node']['target_topics'])
    assert encirclement.excluded == {1}
    with pytest.raises(InputError, match=r'only to 127\.0\.0\.1'):
        Senders(FeedSettings.from_values(real['feed_node']))
