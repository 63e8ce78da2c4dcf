import os

from hypothesis import settings

settings.register_profile('seeded', derandomize=True, deadline=None, database=None)
settings.load_profile('seeded')

os.environ['ROS_AUTOMATIC_DISCOVERY_RANGE'] = 'LOCALHOST'
os.environ['ROS_PYTHON_CHECK_FIELDS'] = '1'  # Humble always checks the types in a message.
os.environ['ROS_DOMAIN_ID'] = str(20 + os.getpid() % 80)
