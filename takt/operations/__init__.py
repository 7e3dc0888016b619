"""For whoever runs Takt: probes, metrics, backup and restore."""
