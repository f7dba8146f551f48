/* Which certificates a CRL speaks for, and which delta goes with it (RFC 5280, 5.2.4 and 6.3.3).
 * For src/pki alone. */
#pragma once

#include "pki/crl.h"

/* Bits 1 to 8 of ReasonFlags. */
#define DDC_ALL_REASONS 0x1feU

/* The revocation reasons for which CRL covers CERTIFICATE; 0 if it is out of scope. */
guint ddc_crl_reasons_for (const DdcCrl *crl, const DdcCertificate *certificate);
/* Whether DELTA updates BASE, by issuer, scope and numbers. Signatures are not looked at. */
gboolean ddc_crl_delta_fits (const DdcCrl *delta, const DdcCrl *base);
