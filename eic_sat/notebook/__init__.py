"""What a notebook shows: results as HTML, and the progress of a long call."""
