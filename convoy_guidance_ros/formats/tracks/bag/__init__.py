"""ROS 1 and ROS 2 bags, read without ROS."""

from convoy_guidance_ros.formats.tracks.bag.messages import read_messages, read_topics

__all__ = ['read_messages', 'read_topics']
