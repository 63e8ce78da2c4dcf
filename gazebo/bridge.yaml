# The topics that ros_gz_bridge carries for convoy.sdf.
- ros_topic_name: /clock
  gz_topic_name: /clock
  ros_type_name: rosgraph_msgs/msg/Clock
  gz_type_name: gz.msgs.Clock
  direction: GZ_TO_ROS

# True poses, all in `map`. DiffDrive's own odometry is left in Gazebo.
- ros_topic_name: agent/odom
  gz_topic_name: /model/agent/world_odometry
  ros_type_name: nav_msgs/msg/Odometry
  gz_type_name: gz.msgs.Odometry
  direction: GZ_TO_ROS
- ros_topic_name: target_1/odom
  gz_topic_name: /model/target_1/world_odometry
  ros_type_name: nav_msgs/msg/Odometry
  gz_type_name: gz.msgs.Odometry
  direction: GZ_TO_ROS
- ros_topic_name: target_2/odom
  gz_topic_name: /model/target_2/world_odometry
  ros_type_name: nav_msgs/msg/Odometry
  gz_type_name: gz.msgs.Odometry
  direction: GZ_TO_ROS
- ros_topic_name: target_3/odom
  gz_topic_name: /model/target_3/world_odometry
  ros_type_name: nav_msgs/msg/Odometry
  gz_type_name: gz.msgs.Odometry
  direction: GZ_TO_ROS

# The agent obeys timeout_node, which stops it when guidance's agent/cmd_vel falls silent.
- ros_topic_name: agent/cmd_vel_out
  gz_topic_name: /model/agent/cmd_vel
  ros_type_name: geometry_msgs/msg/Twist
  gz_type_name: gz.msgs.Twist
  direction: ROS_TO_GZ

# driver_node's commands.
- ros_topic_name: target_1/cmd_vel
  gz_topic_name: /model/target_1/cmd_vel
  ros_type_name: geometry_msgs/msg/Twist
  gz_type_name: gz.msgs.Twist
  direction: ROS_TO_GZ
- ros_topic_name: target_2/cmd_vel
  gz_topic_name: /model/target_2/cmd_vel
  ros_type_name: geometry_msgs/msg/Twist
  gz_type_name: gz.msgs.Twist
  direction: ROS_TO_GZ
- ros_topic_name: target_3/cmd_vel
  gz_topic_name: /model/target_3/cmd_vel
  ros_type_name: geometry_msgs/msg/Twist
  gz_type_name: gz.msgs.Twist
  direction: ROS_TO_GZ
