# A TurtleBot 3 or 4. The speed suits the slowest of them, the Burger.
/**:
  ros__parameters:
    enabled: false
    speed: 0.2
    max_turn_rate: 1.0
    turn_lag: 0.1

    target_topics: [/target_1/odom]  # tail first
    standoff: 0.6
    max_target_speed: 0.05

    frame_id: map  # tf2 must join every robot's own odom frame to this one
    enable_stamped_cmd_vel: true  # false on Humble

    position_noise: 0.05
