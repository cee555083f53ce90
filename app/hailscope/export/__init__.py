"""An analysis as a table, a data file or a report."""
