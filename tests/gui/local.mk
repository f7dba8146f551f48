if ENABLE_GUI
unit_tests += tests/gui/window
tests_gui_window_SOURCES = tests/gui/window.c tests/gui/rig.c tests/gui/rig.h tests/gui/display.c \
	tests/gui/eyes.c tests/gui/hands.c tests/gui/checking.c tests/gui/kiosk.c tests/gui/settings.c \
	tests/gui/signing.c
tests_gui_window_CPPFLAGS = $(libgui_la_CPPFLAGS)
tests_gui_window_LDADD = libgui.la $(LDADD)
endif
