# The desktop program and the kiosk. They use the public interface alone.
gui_files = data/gui/org.ddcard.Ddcard.desktop data/gui/org.ddcard.Ddcard.metainfo.xml \
	data/gui/org.ddcard.Ddcard.svg
EXTRA_DIST += $(gui_files) src/gui/resources.xml src/gui/style.css man/ddcard-gui.1 \
	data/gui/ddcard-kiosk.service.in data/gui/90-ddcard-kiosk.rules

if ENABLE_GUI
GUI_CPPFLAGS = $(patsubst -I%,-isystem %,$(GUI_CFLAGS))

# Everything but main, so that the tests can drive the same window.
noinst_LTLIBRARIES += libgui.la
libgui_la_CPPFLAGS = $(AM_CPPFLAGS) $(GUI_CPPFLAGS)
libgui_la_LIBADD = $(GUI_LIBS) -lm
nodist_libgui_la_SOURCES = src/gui/resources.c
libgui_la_SOURCES = $(gui_work) $(gui_parts) $(gui_screens) $(gui_kiosk)
gui_work = src/gui/batch.c src/gui/batch.h src/gui/check.c src/gui/check.h src/gui/job.c \
	src/gui/job.h src/gui/keyring.c src/gui/keyring.h src/gui/place.c src/gui/place.h \
	src/gui/text.c src/gui/text.h
gui_parts = src/gui/choices.c src/gui/choices.h src/gui/desktop.c src/gui/desktop.h \
	src/gui/files.c src/gui/files.h src/gui/keyboard.c src/gui/preview.c src/gui/preview.h \
	src/gui/print.c src/gui/print.h src/gui/secret-form.c src/gui/secret-form.h src/gui/shell.c \
	src/gui/shell.h src/gui/signature-view.c src/gui/signature-view.h src/gui/widgets.c \
	src/gui/widgets.h src/gui/pdf-page.h
gui_screens = src/gui/screens.h src/gui/assemble.c src/gui/consent.c src/gui/doctor.c \
	src/gui/home.c src/gui/key-file.c src/gui/notice.c src/gui/opening.c src/gui/overview.c \
	src/gui/progress.c src/gui/result.c src/gui/settings.c src/gui/sign.c src/gui/unlock.c \
	src/gui/verdict.c
gui_kiosk = src/gui/journal.c src/gui/journal.h src/gui/kiosk.c src/gui/kiosk.h \
	src/gui/kiosk-window.c src/gui/visit.c src/gui/visit.h src/gui/delivery.c src/gui/errand.c \
	src/gui/farewell.c src/gui/picker.c src/gui/welcome.c

bin_PROGRAMS += ddcard-gui
ddcard_gui_SOURCES = src/gui/main.c
ddcard_gui_CPPFLAGS = $(libgui_la_CPPFLAGS)
ddcard_gui_LDADD = libgui.la libflows.la

src/gui/resources.c: src/gui/resources.xml src/gui/style.css data/gui/org.ddcard.Ddcard.svg
	$(AM_V_GEN)$(MKDIR_P) $(@D) && $(GLIB_COMPILE_RESOURCES) --generate-source --c-name=gui \
		--manual-register --internal --sourcedir=$(srcdir)/src/gui \
		--sourcedir=$(srcdir)/data/gui --target=$@ $<
CLEANFILES += src/gui/resources.c

desktopdir = $(datadir)/applications
desktop_DATA = data/gui/org.ddcard.Ddcard.desktop
metainfodir = $(datadir)/metainfo
metainfo_DATA = data/gui/org.ddcard.Ddcard.metainfo.xml
appicondir = $(datadir)/icons/hicolor/scalable/apps
appicon_DATA = data/gui/org.ddcard.Ddcard.svg
dist_man_MANS += man/ddcard-gui.1

unitdir = $(prefix)/lib/systemd/system
unit_DATA = data/gui/ddcard-kiosk.service
data/gui/ddcard-kiosk.service: data/gui/ddcard-kiosk.service.in Makefile
	$(AM_V_GEN)$(MKDIR_P) $(@D) && sed 's|[@]bindir@|$(bindir)|' $< >$@
CLEANFILES += $(unit_DATA)
# Not in udev's own folder: on a desktop the rule would take every drive from its user.
kioskdir = $(pkgdatadir)/kiosk
kiosk_DATA = data/gui/90-ddcard-kiosk.rules
endif
