"""`python -m eic_sat`."""

from eic_sat.cli.app import main

main()
