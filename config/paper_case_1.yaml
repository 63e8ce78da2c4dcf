# The paper's stationary case 1: a = 250 m and b = 150 m, joined from outside.
# Four targets are parked so that `fit: paper` gives that very ellipse.
/**:
  ros__parameters:
    speed: 15.0
    min_speed: 10.0
    max_turn_rate: 0.3
    direction: ccw

    target_topics: [target_1/odom, target_2/odom, target_3/odom, target_4/odom]
    standoff: 0.0
    max_target_speed: 0.0

    k_gamma: 0.5
    k_psi: 1.0

    start: [600.0, -200.0, 0.785398]
    route: parked
    waypoints: [250.0, 0.0, 100.0, 150.0, 500.0, 250.0, 350.0, 400.0]
    duration: 900.0
    settle_time: 300.0
