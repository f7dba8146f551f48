/* PAdES (STB 34.101.80, section 11): reading, signing and extending. Every change is an incremental
 * update, so the new file starts with every byte of the old one. */
#pragma once

#include "cades/cades.h"

typedef enum
{
  DDC_PADES_DOCUMENT,
  /* The signatures are seals: nothing later may be drawn, none may be removed, and attachments are
   * not searched for XML signatures. */
  DDC_PADES_CARD,
} DdcPadesKind;

typedef struct
{
  /* Of DdcSignature: the PDF's own, oldest first, and then those in embedded XML. What later
   * revisions did to a signature is among its faults and warnings. */
  GPtrArray *signatures;
  GPtrArray *keys;       /* for each, its key in the VRI dictionary, or NULL */
  guint own;             /* how many are the PDF's own */
  guint newest;          /* the index of the own one that covers most */
  DdcEvidence *evidence; /* of the DSS; the signatures carry it too */
  /* Of DdcStamp: the document time stamps of a file without signatures. */
  GPtrArray *stamps;
  DdcStatus fault; /* of the file itself */
  char *fault_reason;
  GPtrArray *warnings; /* of sentences */
  gboolean locked;     /* a signer has forbidden further signatures */
} DdcPades;

/* Whether FILE is a PDF that has or had a signature or a document time stamp. */
gboolean ddc_pades_detect (DdcContent *file, DdcPadesKind kind);
DdcPades *ddc_pades_read (DdcContent *file, DdcPadesKind kind, GError **error);
void ddc_pades_free (DdcPades *pades);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcPades, ddc_pades_free)

/* The revision that the last signature says it covers; FILE itself if there is none. */
DdcContent *ddc_pades_last_signed (DdcContent *file);
/* Whether FILE is ORIGINAL with nothing added but signatures, stamps and validation data. */
gboolean ddc_pades_continues (DdcContent *file, DdcContent *original);
/* Whether FILE is what ddc_pades_sign made of ORIGINAL with the key of CERTIFICATE (DER). */
gboolean ddc_pades_is_fresh (DdcContent *file, DdcContent *original, GBytes *certificate);

typedef struct
{
  DdcCadesRequest cades; /* for_pades is implied */
  /* A PDF whose one page is drawn in the corner of the last page; NULL for no mark. */
  GBytes *mark;
} DdcPadesRequest;

gboolean ddc_pades_check_level (DdcLevel level, GError **error);
/* What can be refused before the PIN. The request needs no signer; its extension gets warnings. */
gboolean ddc_pades_check_request (const DdcPadesRequest *request, DdcContent *file, GError **error);
/* FILE with one more bare signature. Once the key has signed, only a content stamp of over 48 KiB
 * can make it fail. */
DdcContent *ddc_pades_sign (const DdcPadesRequest *request, DdcContent *file, GError **error);
/* Raises the signature that ddc_pades_sign has just put into FILE to LEVEL. */
DdcContent *ddc_pades_complete (DdcContent *file, DdcPadesKind kind, DdcLevel level,
                                const DdcExtension *extension, GError **error);
/* Raises every signature to LEVEL, with the checks of validate/gather.h before and after. What is
 * there already is not added again, except that B-LTA always adds a new document time stamp. */
DdcContent *ddc_pades_extend (DdcContent *file, DdcPadesKind kind, DdcLevel level,
                              const DdcExtension *extension, GError **error);
