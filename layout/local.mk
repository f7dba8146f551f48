libcore_la_SOURCES += \
	layout/canvas.c layout/canvas.h \
	layout/card.c layout/card.h \
	layout/content.h \
	layout/flow.c layout/flow.h \
	layout/frame.c layout/frame.h \
	layout/information.c layout/information.h \
	layout/original.h \
	layout/page.c layout/page.h \
	layout/qr.c layout/qr.h \
	layout/signature.c layout/signature.h \
	layout/stamp.c layout/stamp.h \
	layout/style.c layout/style.h \
	layout/text.c
