# The paper's simulation 2: five targets far apart on a figure of eight, in wind.
/**:
  ros__parameters:
    speed: 15.0
    min_speed: 10.0
    max_speed: 20.0
    max_turn_rate: 0.3
    direction: cw

    target_topics: [target_1/odom, target_2/odom, target_3/odom, target_4/odom, target_5/odom]
    standoff: 0.0
    max_target_speed: 3.0

    k_gamma: 5.0
    k_psi: 1.0

    start: [400.0, 400.0, -1.570796]
    wind: [2.12132, 2.12132]  # 3 m/s; `max_wind` stays 0, as the paper sizes its ellipse
    route: lissajous
    lissajous: [1500.0, 1000.0, 0.0012, 0.261799388]  # pi / 12 apart
    settle_time: 300.0
    rate: 20.0  # stated, so that `evaluate` takes every step of this long run
