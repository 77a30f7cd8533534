"""The formulations of the rides family: dial-a-ride, and pickup and delivery."""
