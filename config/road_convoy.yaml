# A small aircraft over four cars. Give it your own with --tracks or --route.
/**:
  ros__parameters:
    speed: 22.0
    min_speed: 16.0
    max_speed: 28.0
    max_turn_rate: 0.4

    target_topics: [target_1/odom, target_2/odom, target_3/odom, target_4/odom]
    standoff: 50.0
    max_target_speed: 12.0

    waypoints: [0.0, 0.0, 1400.0, 0.0, 1900.0, 700.0, 1500.0, 1500.0, 700.0, 1300.0, 600.0, 2100.0]
    convoy_speed: 8.0
    gap: 90.0
    report_rate: 5.0
    settle_time: 60.0
