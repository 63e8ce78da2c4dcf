"""Thin rclpy shells around the core and the simulator."""
