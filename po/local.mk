# Each language is one catalogue, merged from a file per part of the program.
languages = ru kk
catalogues = $(languages:%=po/%/LC_MESSAGES/ddcard.mo)

.SECONDEXPANSION:
po/%/LC_MESSAGES/ddcard.mo: $$(sort $$(wildcard $(srcdir)/po/$$*/*.po))
	$(AM_V_GEN)$(MKDIR_P) $(@D) && $(MSGCAT) --use-first -o $@.po $^ && \
		$(MSGFMT) --check-format -o $@ $@.po && rm $@.po

nobase_catalogue_DATA = $(catalogues)
cataloguedir = $(pkgdatadir)
CLEANFILES += $(catalogues)
EXTRA_DIST += $(wildcard $(srcdir)/po/*/*.po)
