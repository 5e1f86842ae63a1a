"""The table in a file: its header, its records, and what each of its columns means."""
