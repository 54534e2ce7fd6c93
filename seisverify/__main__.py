from seisverify.cli.main import main

main()
