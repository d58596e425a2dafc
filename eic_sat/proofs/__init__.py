"""Lower bounds: the witness that each carries, and the certificate that stores one."""
