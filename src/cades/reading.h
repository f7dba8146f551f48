/* What the parts of the CAdES reader share with one another and with the writer. */
#pragma once

#include "cades/attributes.h"

/* One signer in its surroundings. All is borrowed. */
typedef struct
{
  const DdcCms *cms;
  const DdcSignerInfo *info; /* one of its signers, or a countersigner */
  DdcContent *content;       /* what that signer signed; NULL if not at hand */
} DdcCadesSigner;

/* read.c */

/* As ddc_cades_read, for the signer at INDEX alone. */
DdcSignature *ddc_cades_read_one (const DdcCms *cms, guint index, DdcContent *document);
/* A new pool of what SignedData holds in "certificates", and in "crls" too if WITH_PROOFS. */
DdcEvidence *ddc_cades_collect (const DdcCms *cms, gboolean with_proofs);

/* stamps.c */

/* Adds the signer's time stamps to SIGNATURE, oldest first. */
void ddc_cades_read_stamps (const DdcCadesSigner *signer, DdcSignature *signature);
/* What a new stamp of KIND, one of the two on references, is to be over (9.4.9, 9.4.10). */
DdcContent *ddc_cades_references_message (const DdcSignerInfo *info, DdcStampKind kind);
/* Adds to what STAMP covers whatever ATTRIBUTE holds, to any depth. */
void ddc_cades_cover_attribute (DdcStamp *stamp, const DdcAttribute *attribute);
/* Whether the imprint of STAMP, which has a token, is that of MESSAGE. */
gboolean ddc_cades_imprint_matches (const DdcStamp *stamp, DdcContent *message);

/* archive.c: these fill in the messages and the coverage of a STAMP that has a token. */

void ddc_cades_read_archive_stamp (const DdcCadesSigner *signer, DdcStamp *stamp);
void ddc_cades_read_archive_stamp_v2 (const DdcCadesSigner *signer, const DdcAttribute *own,
                                      DdcStamp *stamp);
/* The value of ats-hash-index-v3 for the signer as it is now (9.5.1). */
GBytes *ddc_cades_hash_index (const DdcCadesSigner *signer, const DdcDigest *digest);
/* What an archive stamp with that INDEX is over (9.5.2). */
DdcContent *ddc_cades_archive_message (const DdcCadesSigner *signer, const DdcDigest *digest,
                                       GBytes *index, GError **error);
#define DDC_OID_HASH_INDEX "0.4.0.19122.1.5"

/* profiles.c */

/* Sets the level and the misfits of SIGNATURE, of which all else has been read. */
void ddc_cades_classify (const DdcCadesSigner *signer, DdcSignature *signature);
