import re

import pytest
from support import ROOT

from convoy_guidance_ros.core.parameters.definition import TIERS
from convoy_guidance_ros.parameter_file import KNOWN, NODES, ParameterFile, shipped

EVERYDAY = {name for name, each in KNOWN.items() if each.rule.tier == 'everyday'}


def test_every_parameter_has_a_tier_and_every_tier_is_used():
    assert {each.rule.tier for each in KNOWN.values()} == set(TIERS)


def test_at_most_35_are_everyday_and_they_include_the_required():
    assert len(EVERYDAY) <= 35
    assert {name for name, each in KNOWN.items() if each.required} <= EVERYDAY


@pytest.mark.parametrize('node', NODES)
def test_nodes_that_share_a_parameter_agree_on_its_tier(node):
    for name, each in NODES[node].definitions().items():
        assert each.rule.tier == KNOWN[name].rule.tier, name


def test_the_reference_lists_each_parameter_once_in_order_of_tier():
    names = re.findall(r'^\| `(\w+)`', (ROOT / 'docs' / 'parameters.md').read_text(), re.M)
    ranks = [TIERS.index(KNOWN[name].rule.tier) for name in names]
    assert sorted(names) == sorted(KNOWN)
    assert ranks == sorted(ranks)
    assert set(names[: len(EVERYDAY)]) == EVERYDAY


@pytest.mark.parametrize('profile', shipped())
def test_a_shipped_profile_leads_with_the_everyday_parameters(profile):
    names = list(ParameterFile(profile).values('guidance_node'))
    assert names == sorted(names, key=lambda name: name not in EVERYDAY)
