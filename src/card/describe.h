/* What a card's pages say, worded from the same reports that verification prints. */
#pragma once

#include "card/assemble.h"
#include "card/wording.h"

/* PARTS has its signatures in their final order, and FILE_NAMES are those of the attachments, the
 * original's first. The content lives as long as WORDING. */
DdcCardContent *ddc_describe_card (DdcWording *wording, const DdcCardParts *parts,
                                   const char *const *file_names, GPtrArray *warnings,
                                   GError **error);

/* The signer's name, or words for its absence. */
const char *ddc_describe_signer (DdcWording *wording, const DdcCertificateInfo *signer);
/* "IIN" and "BIN" for what are such, else a general term. */
const char *ddc_describe_identifier_label (DdcWording *wording, const DdcCertificateInfo *signer);
const char *ddc_describe_business_label (DdcWording *wording, const DdcCertificateInfo *signer);
/* The page of signature NUMBER, counted from 1, without its QR codes. */
DdcSignatureSheet ddc_describe_signature (DdcWording *wording, const DdcSignatureReport *report,
                                          const char *file_name, guint number, guint count);
