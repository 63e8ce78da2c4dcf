"""MAVLink, Cursor-on-Target and phones' messages as fixes. It needs no ROS."""
