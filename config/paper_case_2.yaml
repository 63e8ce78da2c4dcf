# The paper's stationary case 2: a = 350 m and b = 170 m, joined from its centre.
# Four targets are parked so that `fit: paper` gives that very ellipse.
/**:
  ros__parameters:
    speed: 15.0
    min_speed: 10.0
    max_turn_rate: 0.3
    direction: cw

    target_topics: [target_1/odom, target_2/odom, target_3/odom, target_4/odom]
    standoff: 0.0
    max_target_speed: 0.0

    k_gamma: 0.5
    k_psi: 1.0

    start: [-300.0, -200.0, -1.570796]
    route: parked
    waypoints: [-527.847, -45.774, -319.64, 74.434, -280.36, -474.434, -72.153, -354.226]
    duration: 900.0
    settle_time: 300.0
