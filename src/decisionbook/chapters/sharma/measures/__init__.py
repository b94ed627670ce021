"""What is measured on a network: its choices, its population's activity, and its insides."""
