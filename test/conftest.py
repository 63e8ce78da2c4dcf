import os
import sys
from pathlib import Path

from hypothesis import settings

from convoy_guidance_ros.bringup.plan import stay_on_localhost

settings.register_profile('seeded', derandomize=True, deadline=None, database=None)
settings.load_profile('seeded')

stay_on_localhost()
os.environ['ROS_PYTHON_CHECK_FIELDS'] = '1'  # Humble always checks the types in a message.
os.environ['ROS_DOMAIN_ID'] = str(20 + os.getpid() % 80)

# The tests start many processes. With no bytecode cache, as in many containers, each spends a
# second or more compiling its imports. This cache leaves the sources and the libraries untouched.
if os.environ.pop('PYTHONDONTWRITEBYTECODE', None):
    cache = Path(__file__).parents[1] / '.bytecode_cache'
    sys.pycache_prefix = os.environ.setdefault('PYTHONPYCACHEPREFIX', str(cache))
    sys.dont_write_bytecode = False
