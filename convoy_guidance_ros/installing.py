"""How an optional library is installed on this system."""

import sys
import sysconfig
from pathlib import Path


def install_command(package: str) -> str:
    """Return the command. Ubuntu 24.04 refuses a plain one outside a virtual environment."""
    marker = Path(sysconfig.get_path('stdlib'), 'EXTERNALLY-MANAGED')  # PEP 668
    refused = sys.prefix == sys.base_prefix and marker.exists()
    return f'pip install {"--user --break-system-packages " if refused else ""}{package}'
