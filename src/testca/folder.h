/* A practice CA on disk, laid out as ddcard-testca(1) describes. Several processes may use one
 * folder at once; one DdcTestFolder serves one thread at a time. */
#pragma once

#include "testca/testca.h"

#define DDC_TEST_PIN "12345678"

/* The fields are for reading. */
typedef struct DdcTestFolder
{
  char *dir;                     /* absolute */
  DdcTestCa *ca;                 /* without a user */
  DdcTestParty *tsa_revoked;     /* the TSA's key under a revoked certificate */
  DdcTestParty *tsa_without_use; /* the same under one that is not for time stamping */
} DdcTestFolder;

/* Makes a CA with no users in DIR, which may exist but must hold none of a CA's files. */
DdcTestFolder *ddc_test_folder_create (const char *dir, const char *family, GError **error);
DdcTestFolder *ddc_test_folder_open (const char *dir, GError **error);
void ddc_test_folder_free (DdcTestFolder *folder);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcTestFolder, ddc_test_folder_free)
/* Removes the CA's files, and nothing else that is in the folder. */
void ddc_test_folder_destroy (const DdcTestFolder *folder);

/* The absolute form of a path inside the folder. */
char *ddc_test_folder_path (const DdcTestFolder *folder, const char *format, ...)
  G_GNUC_PRINTF (2, 3);
/* Removes a file, or a folder with all it holds, following no symbolic link. */
void ddc_test_remove_tree (const char *path);
/* Reports that the file at PATH was changed by hand, and returns FALSE. */
gboolean ddc_test_fail_damaged (GError **error, const char *path);
/* DDC_ERROR_USAGE, listing the choices, unless FAMILY is in the algorithm table. */
gboolean ddc_test_check_family (const char *family, GError **error);

/* The party stored as STEM.pem and STEM.key. PASSWORD is NULL for an unprotected key. */
gboolean ddc_test_party_save (const DdcTestParty *party, const char *stem,
                              const DdcSecret *password, GError **error);
DdcTestParty *ddc_test_party_load (DdcTestParty *issuer, const char *stem,
                                   const DdcSecret *password, GError **error);
/* The first object of a PEM or DER file. */
GBytes *ddc_test_read_der (const char *path, GError **error);

/* Makes PARTY's certificate known to the OCSP responder. */
gboolean ddc_test_folder_register (const DdcTestFolder *folder, const DdcTestParty *party,
                                   GError **error);
gboolean ddc_test_folder_knows (const DdcTestFolder *folder, GBytes *serial);

/* Records a revocation by ISSUER, the root or the issuing CA, and empties the CRL cache. */
gboolean ddc_test_folder_revoke (DdcTestFolder *folder, const DdcTestParty *issuer,
                                 const DdcTestRevocation *record, GError **error);
/* Reads the revocations again, as another process may have added some. */
gboolean ddc_test_folder_refresh (DdcTestFolder *folder, GError **error);

/* A number that no earlier or concurrent caller got. It is on disk before it is returned. */
gboolean ddc_test_folder_claim_number (const DdcTestFolder *folder, guint32 *number,
                                       GError **error);
