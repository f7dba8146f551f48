libcore_la_SOURCES += \
	layout/canvas.c layout/canvas.h \
	layout/flow.c layout/flow.h \
	layout/original.h \
	layout/page.c layout/page.h \
	layout/stamp.c layout/stamp.h \
	layout/style.c layout/style.h \
	layout/text.c
