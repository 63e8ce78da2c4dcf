# A PX4 aircraft in OFFBOARD through MAVROS. PX4 takes no airspeed there, so `speed` must be its
# FW_AIRSPD_TRIM. It needs PX4 1.18 or later.
/**:
  ros__parameters:
    enabled: false
    speed: 15.0
    min_speed: 15.0
    max_turn_rate: 0.4
    max_bank: 0.7  # rad; no more than FW_R_LIM
    turn_lag: 0.6
    speed_lag: 2.5
    max_wind: 3.0
    min_height: 20.0  # m above the local origin
    # altitude: 80.0  # m above the local origin; unset, it holds the height it is handed over at
    max_climb_rate: 3.0  # no more than FW_T_CLMB_R_SP

    # Fixes, because every MAVROS vehicle calls its own origin `map`.
    target_type: navsatfix
    target_topics: [/target_1/fix, /target_2/fix]  # tail first
    standoff: 60.0
    max_target_speed: 5.0

    odom_topic: mavros/local_position/odom
    fix_topic: mavros/global_position/global

    autopilot: px4
    mavros_namespace: mavros
    require_vehicle_mode: true
    battery_topic: mavros/battery  # read only with `endurance`
    # failsafe_mode: RTL  # requested if commands stop
    # enable_channel: 6  # a switch on the transmitter

    gnss_topic: mavros/global_position/raw/fix  # read only to follow the ground
