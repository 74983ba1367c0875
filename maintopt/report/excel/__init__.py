"""The parts of a result's workbook that are not plain tables."""
