# An ArduPlane in GUIDED through MAVROS. It is sent roll, airspeed and height. The speeds must lie
# between its AIRSPEED_MIN and AIRSPEED_MAX.
/**:
  ros__parameters:
    enabled: false
    speed: 20.0
    min_speed: 16.0
    max_speed: 22.0
    max_turn_rate: 0.44
    max_bank: 0.78  # rad; no more than the autopilot's own roll limit
    turn_lag: 0.45
    speed_lag: 2.5
    # max_wind: 5.0  # margin for a sudden wind; a steady one is measured, and needs none
    min_height: 20.0  # m above the local origin
    # altitude: 80.0  # m above the local origin; unset, it holds the height it entered GUIDED at
    max_climb_rate: 5.0

    # Fixes, because every MAVROS vehicle calls its own origin `map`.
    target_type: navsatfix
    target_topics: [/target_1/fix, /target_2/fix]  # tail first
    standoff: 80.0
    max_target_speed: 8.0
    fit: racetrack  # In wind, an ellipse is no nearer than the autopilot's own loiter.

    odom_topic: mavros/local_position/odom
    fix_topic: mavros/global_position/global

    mavros_namespace: mavros
    require_vehicle_mode: true
    battery_topic: mavros/battery  # read only with `endurance`
    # failsafe_mode: RTL  # requested if commands stop
    # enable_channel: 6  # a switch on the transmitter

    gnss_topic: mavros/global_position/raw/fix  # read only to follow the ground
