.PHONY: example-python
example-python: all
	@examples/python/run.sh
