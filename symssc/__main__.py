from symssc._cli.main import run

run()
