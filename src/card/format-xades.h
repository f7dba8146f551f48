/* What the two halves of the XAdES row share: format-xades.c reads, format-xades-sign.c signs. */
#pragma once

#include "card/neighbours.h"
#include "card/signing.h"

/* The sources for reading FILE, whose ORIGINAL is from ddc_file_find_original or NULL. */
DdcXadesSources ddc_format_xades_sources (const DdcWork *work, DdcNeighbours *neighbours,
                                          DdcDocument *file, DdcDocument *original);
/* A DdcDocument for each object that the first signature of FILE holds or names. Enveloped, FILE is
 * one of them; those that are not at hand are left out. */
GPtrArray *ddc_format_xades_documents (DdcDocument *file, DdcNeighbours *neighbours);
DdcReport *ddc_format_xades_judge (const DdcWork *work, DdcDocument *file,
                                   const DdcDocument *original, const DdcXadesSources *sources,
                                   GError **error);
/* Writes RESULT, and reports on it as verify would. */
DdcReport *ddc_format_xades_write (const DdcJudge *judge, GBytes *result,
                                   const DdcDocument *original, const DdcXadesSources *sources,
                                   DdcOutput *output, GError **error);

/* The calls of DdcFileFormat. */
char *ddc_format_xades_output_name (DdcDocument *file, const DdcOptions *options);
gboolean ddc_format_xades_prepare (DdcSigning *signing, GError **error);
GBytes *ddc_format_xades_sign (DdcSigning *signing, DdcSigner *signer, GError **error);
gboolean ddc_format_xades_is_own (DdcSigning *signing, GBytes *bare);
DdcReport *ddc_format_xades_finish (DdcSigning *signing, GBytes *bare, DdcOutput *output,
                                    GError **error);
