# Debian's lighttpd, unmodified, as a static program that serves files.
LIGHTTPD := $(DEPS)/src/lighttpd/src
LIGHTTPD_GENERATED := $(BUILD)/obj/lighttpd
LIGHTTPD_PARTS := algo_md5 algo_sha1 algo_splaytree array base64 buffer burl chunk ck configfile \
	configfile-glue connections data_config fdevent fdevent_fdnode fdevent_impl fdlog fdlog_maint \
	gw_backend h1 http-header-glue http_cgi http_chunk http_date http_etag http_header http_kv \
	http_range keyvalue log mod_staticfile network network_write plugin rand reqpool request \
	response server sock_addr sock_addr_cache stat_cache sys-setjmp
LIGHTTPD_OBJECTS := $(call objects,guest,$(LIGHTTPD_PARTS:%=$(LIGHTTPD)/%.c) \
	$(LIGHTTPD_GENERATED)/configparser.c)

$(EXAMPLES)/lighttpd: $(LIGHTTPD_OBJECTS)
$(LIGHTTPD_OBJECTS): EXTRA_FLAGS += -w -g0 -DHAVE_CONFIG_H -Iexamples/web -I$(LIGHTTPD) \
	-I$(LIGHTTPD_GENERATED)
$(LIGHTTPD_OBJECTS): | $(LIGHTTPD_GENERATED)/configparser.c

$(LIGHTTPD_GENERATED)/configparser.c: $(LIGHTTPD)/configparser.y $(LIGHTTPD)/lemon.c
	@echo "  GEN $@"
	@mkdir -p $(@D) && cp $< $(@D)/grammar.y
	@echo 'PLUGIN_INIT(mod_staticfile)' >$(@D)/plugin-static.h
	@$(host_CC) -w $(LIGHTTPD)/lemon.c -o $(@D)/lemon
	@cd $(@D) && ./lemon -q -T"$$OLDPWD/$(LIGHTTPD)/lempar.c" grammar.y
	@mv $(@D)/grammar.h $(@:.c=.h) && mv $(@D)/grammar.c $@
