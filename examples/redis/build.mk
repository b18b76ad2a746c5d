.PHONY: example-redis
example-redis: all
	@examples/redis/run.sh
