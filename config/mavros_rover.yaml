# An ArduPilot rover through MAVROS.
/**:
  ros__parameters:
    enabled: false
    speed: 2.0  # no more than WP_SPEED, to which ArduRover cuts every command
    max_turn_rate: 0.6
    turn_lag: 0.3

    # Fixes, because every MAVROS vehicle calls its own origin `map`.
    target_type: navsatfix
    target_topics: [/target_1/fix, /target_2/fix]  # tail first
    standoff: 8.0
    max_target_speed: 0.6

    odom_topic: mavros/local_position/odom
    fix_topic: mavros/global_position/global
    cmd_vel_topic: mavros/setpoint_velocity/cmd_vel
    enable_stamped_cmd_vel: true
    # ArduRover takes the velocity's length, and reverses if it points south: keep `body`.
    # A PX4 rover steers towards the velocity and ignores the turn rate: use `world`.
    command_frame: body

    mavros_namespace: mavros
    require_vehicle_mode: true
    battery_topic: mavros/battery  # read only with `endurance`
    # failsafe_mode: HOLD  # requested if commands stop
    # enable_channel: 6  # a switch on the transmitter
    keep_streaming: true  # or PX4 leaves OFFBOARD in any dropout, and stays out
