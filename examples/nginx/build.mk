.PHONY: example-nginx
example-nginx: all
	@examples/nginx/run.sh
