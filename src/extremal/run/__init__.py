"""Threads, limits and progress."""
