"""Builds the package, for colcon and for pip."""

import os
from glob import glob

from setuptools import find_packages, setup

PACKAGE = 'convoy_guidance_ros'
NODES = (
    'autopilot',
    'camera',
    'convoy',
    'driver',
    'encirclement',
    'feed',
    'fixed_wing',
    'gimbal',
    'guidance',
    'markers',
    'roi',
    'screens',
    'timeout',
    'unicycle',
)
INTERFACES = ('diagnostic', 'geometry', 'nav', 'sensor', 'std', 'visualization')


def ros_wheels(distro: str, rclpy: str, rmw: str, interfaces: str, rosgraph: str) -> list[str]:
    """Pin the community builds of ROS. They are an extra, or they would shadow a user's own."""
    versions = {'rclpy': rclpy, 'rmw-fastrtps-cpp': rmw, 'rosgraph-msgs': rosgraph}
    versions |= {f'{name}-msgs': interfaces for name in INTERFACES} | {'std-srvs': interfaces}
    return [f'ros-{distro}-{name}=={version}' for name, version in versions.items()]


def shared_tree(top: str) -> list[tuple[str, list[str]]]:
    """List a folder's files for share/, each in its own subfolder."""
    return [
        (f'share/{PACKAGE}/{folder}', [f'{folder}/{name}' for name in sorted(names)])
        for folder, _, names in sorted(os.walk(top))
        if names and '__pycache__' not in folder
    ]


setup(
    name=PACKAGE,
    version='0.2.0',
    description='Keeps a UAV or ground robot on an elliptical orbit around a moving convoy',
    license='Apache-2.0',
    python_requires='>=3.10',
    packages=find_packages(include=[PACKAGE, f'{PACKAGE}.*']),
    package_data={f'{PACKAGE}.formats.terrain': ['egm96.tif']},
    data_files=[
        ('share/ament_index/resource_index/packages', [f'resource/{PACKAGE}']),
        (f'share/{PACKAGE}', ['package.xml']),
        (f'share/{PACKAGE}/config', glob('config/*')),
        (f'share/{PACKAGE}/systemd', glob('systemd/*')),
        (f'share/{PACKAGE}/launch', glob('launch/*.launch.py')),
        *shared_tree('gazebo'),
    ],
    install_requires=[
        'gpxpy',
        'matplotlib',
        'numpy',
        'pyproj',
        'python-dateutil',
        'PyYAML',
        'rasterio',
        'scipy',
        'shapely>=1.8',
        'tqdm',
        'transforms3d',
    ],
    extras_require={
        'bags': ['rosbags>=0.11'],
        'excel': ['openpyxl'],
        'feeds': ['aiohttp>=3.8', 'defusedxml', 'pymavlink', 'takproto>=3'],
        'logs': ['fitdecode>=0.10', 'pymavlink', 'pynmea2', 'pyulog', 'tcxreader>=0.4.11'],
        'jazzy': ros_wheels('jazzy', '7.1.6', '8.4.3', '5.3.6', '2.0.3'),
        'kilted': ros_wheels('kilted', '9.1.2', '9.3.3', '5.5.1', '2.3.0'),
        'test': ['hypothesis', 'psutil', 'pytak', 'pytest'],
        'dev': ['jsbsim==1.3.3', 'mypy==2.5.0', 'pytest-xdist', 'ruff==0.17.8', 'types-PyYAML'],
    },
    entry_points={
        'console_scripts': [
            f'convoy_guidance = {PACKAGE}.cli:main',
            *(f'{node}_node = {PACKAGE}.nodes.main:{node}_node' for node in NODES),
        ],
    },
)
