.PHONY: example-secret
example-secret: all | test-packages
	@examples/secret/run.sh
