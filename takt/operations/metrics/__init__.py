"""Prometheus metrics: what the database holds, and what this web server has answered."""
