# The robots of gazebo/convoy.sdf, for gazebo.launch.py. Guidance estimates the lever arm.
/**:
  ros__parameters:
    speed: 1.0
    max_turn_rate: 1.0
    turn_lag: 0.1
    odom_topic: agent/odom
    cmd_vel_topic: agent/cmd_vel

    target_topics: [target_1/odom, target_2/odom, target_3/odom]
    standoff: 1.5
    max_target_speed: 0.2

    waypoints: [0.0, 0.0, 10.0, 0.0, 10.0, 10.0, -6.0, 10.0, -6.0, 0.0, 0.0, 0.0]
    gap: 2.0
    corner_time: 15.0
