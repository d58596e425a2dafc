"""Finish a transfer after senders have failed or messages were lost."""
