# The tarball and the installed programs.

# What tests include, source or run is distributed without being listed.
EXTRA_DIST += $(wildcard $(addprefix $(srcdir)/tests/*/*.,h java py sh))

dist-hook:
	$(AM_V_at)cd $(distdir) && find . -name __pycache__ -prune -exec rm -rf {} +
	$(AM_V_at)test ! -e $(srcdir)/.git || git -C $(srcdir) ls-files -- ':!.git*' | { whole=true; \
		while read -r file; do test -e "$(distdir)/$$file" || \
			{ echo "No makefile distributes $$file" >&2; whole=false; }; done; $$whole; }

# A library built with sanitizers cannot be linked into a plain program.
installcheck-local:
	PATH='$(bindir)':$$PATH PKG_CONFIG_PATH='$(pkgconfigdir)' LD_LIBRARY_PATH='$(libdir)' \
		CC='$(CC) $(SANITIZER_FLAGS)' bash $(srcdir)/tests/install/installed.sh

AM_DISTCHECK_CONFIGURE_FLAGS = --enable-gui=$(enable_gui)
if ENABLE_GUI
enable_gui = yes
else
enable_gui = no
endif
