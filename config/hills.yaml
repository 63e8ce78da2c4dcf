# A small aircraft over three cars that climb through Crawford Notch, New Hampshire. The road is
# made up. The ground, hills.tif, is a cut of NASA's SRTM tile N44W072, which is public domain.
/**:
  ros__parameters:
    speed: 20.0
    min_speed: 16.0
    max_speed: 26.0
    max_turn_rate: 0.4
    max_climb_rate: 4.0

    target_topics: [target_1/odom, target_2/odom, target_3/odom]
    standoff: 50.0
    max_target_speed: 10.0
    datum: [44.19, -71.4]

    terrain: [hills.tif]
    height_above_ground: 80.0
    min_clearance: 50.0

    waypoints: [-250.0, -100.0, -550.0, 600.0, -450.0, 1200.0, -300.0, 1800.0, -400.0, 2400.0, -700.0, 2900.0]
    convoy_speed: 8.0
    gap: 50.0
    report_rate: 5.0
    settle_time: 60.0
