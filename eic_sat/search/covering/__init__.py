"""Set cover with demands, which serves both clique covers and the task model."""
