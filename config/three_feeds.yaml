# A desk trial of the three feeds, on this computer alone: see docs/feeds.md.
/**:
  ros__parameters:
    enabled: false
    speed: 15.0
    max_turn_rate: 0.3
    standoff: 40.0
    max_target_speed: 5.0
    datum: [47.0, 8.0]  # At a desk there is no vehicle whose fix could place the targets.

    target_type: navsatfix
    target_topics: [tail/fix, truck/fix, lead/fix]

    target_sources: ['phone:tail', 'cot:TRUCK-2', 'mavlink:7']
    mavlink_listen: 127.0.0.1:14560
    cot_listen: 127.0.0.1:6969
    phone_listen: 127.0.0.1:5055
