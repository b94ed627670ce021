"""What the fast back ends are written in, and how they are compiled."""
