"""What chapters show their results with: claims, tables, diagrams and the style of plots."""

__path__.append(f"{__path__[0]}/../compat/old_names/report")  # as releases named its modules
