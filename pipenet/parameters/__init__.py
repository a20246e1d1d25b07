"""Declaring a parameter; and reading, checking and describing its value."""
