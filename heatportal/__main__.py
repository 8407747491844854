from heatportal.cli import main

main()
