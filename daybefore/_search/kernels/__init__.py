"""The compiled search. docs/search.md explains the ideas, one for each file here."""
