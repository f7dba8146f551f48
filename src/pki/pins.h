/* The NCA's CA certificates, known by SHA-256. None of the files is shipped. */
#pragma once

#include "pki/certificate.h"

typedef struct
{
  const char *name;        /* short and never translated, such as "nca_gost_2022" */
  const char *sha256;      /* lower-case hexadecimal */
  const char *common_name; /* of the subject */
  gboolean is_root;
  gboolean is_test;
  gboolean is_expired;
  const char *addresses[3]; /* where it is published; NULL-terminated, possibly empty */
} DdcPin;

/* Production CAs first. */
const DdcPin *ddc_pins (gsize *count);
/* The pin that CERTIFICATE matches, or NULL. */
const DdcPin *ddc_pin_find (const DdcCertificate *certificate);
/* A pin whose common name is that of CERTIFICATE's issuer, or NULL. A hint, never a proof. */
const DdcPin *ddc_pin_guess_issuer (const DdcCertificate *certificate);
/* Whether CERTIFICATE is an NCA test CA or belongs to a practice CA. */
gboolean ddc_certificate_is_test_ca (const DdcCertificate *certificate);
/* What CERTIFICATE is when the user calls it KIND: pins and the practice mark have the last word.
 */
DdcAnchorKind ddc_pin_overrule (const DdcCertificate *certificate, DdcAnchorKind kind);
