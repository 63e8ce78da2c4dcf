# road_convoy from 120 m, with every car in the picture of a zoom camera on a three-axis gimbal.
/**:
  ros__parameters:
    speed: 22.0
    min_speed: 16.0
    max_speed: 28.0
    max_turn_rate: 0.4
    altitude: 120.0

    target_topics: [target_1/odom, target_2/odom, target_3/odom, target_4/odom]
    standoff: 50.0
    max_target_speed: 12.0

    look_at: frame
    field_of_view: [1.4661, 0.9376]  # 84 by 53.7 degrees, which is 16:9
    narrowest_field_of_view: 0.1396  # 8 degrees
    image_width: 1920
    camera_range: 2000.0
    gimbal_stabilised: true
    gimbal_rate: 1.5707  # 90 degrees a second
    gimbal_lag: 0.3

    waypoints: [0.0, 0.0, 1400.0, 0.0, 1900.0, 700.0, 1500.0, 1500.0, 700.0, 1300.0, 600.0, 2100.0]
    convoy_speed: 8.0
    gap: 90.0
    report_rate: 5.0
    settle_time: 60.0
