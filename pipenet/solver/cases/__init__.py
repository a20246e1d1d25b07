"""Many small changes to one solved moment, each solved apart: an extra draw, or a link out of service."""
