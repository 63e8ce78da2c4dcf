# A 1 m/s rover circling three slow robots that drive round a yard.
/**:
  ros__parameters:
    speed: 1.0
    max_turn_rate: 1.0

    target_topics: [target_1/odom, target_2/odom, target_3/odom]
    standoff: 1.5
    max_target_speed: 0.2

    waypoints: [0.0, 0.0, 25.0, 0.0, 25.0, 15.0, 12.0, 15.0, 12.0, 22.0, 0.0, 22.0, 0.0, 0.0]
    gap: 3.0
