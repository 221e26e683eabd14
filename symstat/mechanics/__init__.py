"""Linear statics: member laws, kinematics and the two general solvers."""
