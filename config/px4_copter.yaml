# A PX4 multicopter through MAVROS, with MAVROS's default LOCAL_NED setpoints.
/**:
  ros__parameters:
    enabled: false
    speed: 5.0
    max_speed: 8.0
    max_turn_rate: 0.4
    turn_lag: 0.3
    speed_lag: 1.0
    min_height: 5.0  # m above the local origin
    # altitude: 20.0  # m above the local origin; unset, it neither climbs nor holds a height

    # Fixes, because every MAVROS vehicle calls its own origin `map`.
    target_type: navsatfix
    target_topics: [/target_1/fix, /target_2/fix]  # tail first
    standoff: 15.0
    max_target_speed: 2.0

    odom_topic: mavros/local_position/odom
    fix_topic: mavros/global_position/global
    cmd_vel_topic: mavros/setpoint_velocity/cmd_vel
    enable_stamped_cmd_vel: true
    command_frame: world

    mavros_namespace: mavros
    require_vehicle_mode: true
    battery_topic: mavros/battery  # read only with `endurance`
    # failsafe_mode: RTL  # requested if commands stop
    # enable_channel: 6  # a switch on the transmitter
    keep_streaming: true  # or PX4 leaves OFFBOARD in any dropout, and stays out

    gnss_topic: mavros/global_position/raw/fix  # read only to follow the ground

    gain_scale: 2.0  # drag pushes it off its heading in every turn; too much for ArduCopter
