# A differential base under ros2_control. For Gazebo's DiffDrive, start from gazebo.yaml.
/**:
  ros__parameters:
    enabled: false
    speed: 0.8
    max_turn_rate: 1.0
    turn_lag: 0.15

    target_topics: [/target_1/odom, /target_2/odom]  # tail first
    standoff: 1.5
    max_target_speed: 0.2

    frame_id: map  # tf2 must join every robot's own odom frame to this one
    odom_topic: diff_drive_controller/odom
    cmd_vel_topic: diff_drive_controller/cmd_vel
    enable_stamped_cmd_vel: true
