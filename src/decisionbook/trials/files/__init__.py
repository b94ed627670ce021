"""From a lab's files, of any format, to one table of cells."""
