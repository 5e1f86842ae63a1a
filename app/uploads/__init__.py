"""Demands and customers in CSV files and workbooks, as people save them."""
