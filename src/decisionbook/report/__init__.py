"""From results to readers: claims, plot style, notebooks and the site."""
