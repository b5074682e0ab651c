from pumpcheck.cli import main

main()
