$(eval $(call bare_payload,abi/puppet,$(addprefix tests/abi/,puppet.c wild.c churn.c)))
