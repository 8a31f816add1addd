"""The four-link mechanism that every formulation describes: its kinematics, and the constraints on it."""
