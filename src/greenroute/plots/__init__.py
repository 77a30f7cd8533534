"""Pictures of plans and runs in matplotlib, and the layouts that the reports share with them."""
