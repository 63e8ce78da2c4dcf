"""What is sent to the screens that a crew already has: TAK and ground stations. It has no ROS."""
