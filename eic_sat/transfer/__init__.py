"""Carry out a solution on files: senders XOR blocks into messages, and receivers undo it."""
