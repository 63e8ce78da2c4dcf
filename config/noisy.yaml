# The paper's simulation 2, with noisy sensors and an aircraft that is slow to turn.
/**:
  ros__parameters:
    speed: 15.0
    min_speed: 10.0
    max_speed: 20.0
    max_turn_rate: 0.3
    direction: cw
    turn_lag: 0.6  # `command_delay` plus `response_time`

    target_topics: [target_1/odom, target_2/odom, target_3/odom, target_4/odom, target_5/odom]
    standoff: 0.0
    max_target_speed: 3.0

    k_gamma: 5.0
    k_psi: 1.0

    start: [400.0, 400.0, -1.570796]
    wind: [2.12132, 2.12132]  # 3 m/s; `max_wind` stays 0, as the paper sizes its ellipse
    odom_noise: 0.3
    odom_heading_noise: 0.01
    odom_twist_noise: 0.1
    command_delay: 0.1
    response_time: 0.5
    route: lissajous
    lissajous: [1500.0, 1000.0, 0.0012, 0.261799388]  # pi / 12 apart
    report_rate: 5.0
    report_noise: 1.5
    report_twist_noise: 0.1
    duration: 1800.0
    settle_time: 300.0
