# A faster aircraft over three cars at 72 to 90 km/h. Each `seed` is another drive.
/**:
  ros__parameters:
    speed: 35.0
    min_speed: 16.0
    max_speed: 40.0
    max_turn_rate: 0.4

    target_topics: [target_1/odom, target_2/odom, target_3/odom]
    standoff: 50.0
    max_target_speed: 25.0

    waypoints: [0.0, 0.0, 3500.0, 0.0, 6500.0, 1200.0, 9000.0, 1400.0, 11500.0, 500.0]
    convoy_speed: 25.0
    traffic: [0.8, 0.9, 0.95, 1.0]
    traffic_time: 40.0
    traffic_acceleration: 0.7
    gap: 8.0
    headway: 1.8
    corner_time: 16.0
    report_rate: 5.0
    report_noise: 0.5
    report_twist_noise: 0.1
    seed: 1
    settle_time: 60.0
