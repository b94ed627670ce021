"""Four published experiments. The notebook holds all of their code; this lets `check` find it."""
