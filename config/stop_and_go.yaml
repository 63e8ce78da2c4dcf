# A small aircraft over five cars that queue, stop and pull away. Each `seed` is another drive.
/**:
  ros__parameters:
    speed: 22.0
    min_speed: 16.0
    max_speed: 28.0
    max_turn_rate: 0.4

    target_topics: [target_1/odom, target_2/odom, target_3/odom, target_4/odom, target_5/odom]
    standoff: 50.0
    max_target_speed: 14.0

    waypoints: [0.0, 0.0, 900.0, 0.0, 900.0, 700.0, 1700.0, 900.0, 1900.0, 400.0]
    convoy_speed: 14.0
    traffic: [0.0, 0.0, 0.35, 0.7, 1.0]
    traffic_time: 18.0
    traffic_acceleration: 2.0
    gap: 9.0
    headway: 1.6
    corner_time: 4.0
    report_rate: 5.0
    report_noise: 0.5
    report_twist_noise: 0.1
    seed: 1
    settle_time: 60.0
