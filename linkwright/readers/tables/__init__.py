"""Reads a trace from a table, in delimited text or in a workbook."""
