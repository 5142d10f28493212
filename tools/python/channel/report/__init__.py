"""channel_report: the figures of a run, and one HTML page that holds them."""
