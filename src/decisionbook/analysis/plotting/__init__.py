"""The style and the panels that the book and a fit's report share."""
