"""An installation as one ZIP file, and back."""
