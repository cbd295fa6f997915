"""Dealings with the machine: a line of progress, and files that are written whole or not at all."""
