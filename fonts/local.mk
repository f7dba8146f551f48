libcore_la_SOURCES += \
	fonts/face.c fonts/face.h \
	fonts/fonts.c fonts/fonts.h \
	fonts/line.c fonts/line.h \
	fonts/shape.c fonts/shape.h
