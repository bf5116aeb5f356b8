"""Showing results: tables, plots, the HTML report and the exports."""
