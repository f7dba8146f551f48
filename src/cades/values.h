/* Putting validation data into a signature (STB 34.101.80, 9.4.2 and 9.4.4). */
#pragma once

#include "cades/edit.h"

/* The values of the two attributes. CERTIFICATES is of DdcCertificate. */
GBytes *ddc_cades_certificate_values (const GPtrArray *certificates);
GBytes *ddc_cades_revocation_values (const DdcEvidence *proofs);

/* The certificates of DATA, without those in EXCEPT (or NULL) and those inside its own answers. */
GPtrArray *ddc_cades_loose_certificates (const DdcEvidence *data, const DdcEvidence *except);

/* Adds DATA to the attributes certificate-values and revocation-values. Each stays the only one of
 * its type, with DATA first, unless an archive stamp protects it. */
void ddc_cades_edit_add_values (DdcCadesEdit *edit, const DdcEvidence *data);
/* Adds DATA to the fields of SignedData, or where an archive stamp of version 2 still allows. */
void ddc_cades_edit_add_evidence (DdcCadesEdit *edit, const DdcEvidence *data);
