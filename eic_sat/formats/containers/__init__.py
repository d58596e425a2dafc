"""Binary files that hold arrays or sheets. Nothing in them is unpickled or evaluated."""
