"""The picture that `markers_node` draws for rviz2."""
