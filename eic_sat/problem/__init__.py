"""The instance, its codes and its solutions: in numbers, and with their labels at the edge."""
