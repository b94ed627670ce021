"""What chapters show their results with: claims, tables, diagrams and the style of plots."""
