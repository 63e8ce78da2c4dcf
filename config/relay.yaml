# Four cars drive 40 km, and halt twice. The last carries three copters of 25 minutes each, which
# relieve one another at the halts.
/**:
  ros__parameters:
    speed: 17.0
    max_speed: 23.0
    max_turn_rate: 0.6
    turn_lag: 0.3
    speed_lag: 1.0

    target_topics: [tail/odom, third/odom, second/odom, lead/odom]
    standoff: 30.0
    max_target_speed: 16.0

    station: 2.6  # rad: behind and to the left, for it is too slow to circle at this pace
    endurance: 1500.0
    carrier: tail
    on_station: 1
    agents: 3

    waypoints: [0.0, 0.0, 6000.0, 0.0, 10000.0, 3000.0, 10000.0, 9000.0, 16000.0, 17000.0, 24000.0, 17000.0, 28000.0, 14000.0]
    halts: [14500.0, 240.0, 26500.0, 240.0]  # m along it, and s
    convoy_speed: 15.0
    gap: 50.0
    report_rate: 2.0
    settle_time: 60.0
