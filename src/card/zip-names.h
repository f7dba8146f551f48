/* What a ZIP archive lists, which tells office files from each other and from programs. */
#pragma once

#include "base/content.h"

/* The names of the members; none if CONTENT is not a readable archive. Nothing is unpacked. */
GStrv ddc_zip_names (DdcContent *content);
