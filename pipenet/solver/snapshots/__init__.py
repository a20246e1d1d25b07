"""The state at one time, and what it means for the user's nodes and links."""
