"""Each job beside its floor, in one run and on one PostgreSQL. docs/performance.md has the method and the figures."""
