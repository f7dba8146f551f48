/* XAdES in the XML that a PDF holds, as an attachment or as an XFA form (STB 34.101.80, 11.4). */
#pragma once

#include "pdf/file.h"

/* A DdcSignature for each such signature. Sentences on XML that seems to be signed but cannot be
 * read are added to PROBLEMS, which frees them with g_free. */
GPtrArray *ddc_embedded_read (DdcPdf *pdf, GPtrArray *problems);
