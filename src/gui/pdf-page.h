/* Poppler's page under a name of our own, since only some versions give it a cleanup function. */
#pragma once

#include <poppler.h>

typedef PopplerPage PdfPage;
G_DEFINE_AUTOPTR_CLEANUP_FUNC (PdfPage, g_object_unref)
