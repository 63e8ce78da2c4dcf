import os

from hypothesis import settings

from convoy_guidance_ros.bringup.plan import stay_on_localhost

settings.register_profile('seeded', derandomize=True, deadline=None, database=None)
settings.load_profile('seeded')

stay_on_localhost()
os.environ['ROS_PYTHON_CHECK_FIELDS'] = '1'  # Humble always checks the types in a message.
os.environ['ROS_DOMAIN_ID'] = str(20 + os.getpid() % 80)
