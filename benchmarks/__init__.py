"""Side-by-side timings. Run them with ``make bench``; docs/performance.md has the results."""
