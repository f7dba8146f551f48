dist_man_MANS += man/ddcard.1 man/ddcard.conf.5 man/libddcard.3
