"""Links that add head."""
