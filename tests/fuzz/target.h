/* The fuzz targets: one for each kind of input that a parser of ours reads. libFuzzer drives them
 * through driver.c; replay.c runs their samples and past findings as an ordinary test. */
#pragma once

#include "tests/support/fixture.h"
#include "tests/support/support.h"
#include "validate/claims.h"
#include "validate/gather.h"

typedef struct
{
  const char *name;
  /* Works on INPUT as the product would, and aborts if a promise is broken. TRUE if the input was
   * read to the end, and for a signature, if it was found intact. */
  gboolean (*run) (GBytes *input);
  /* Adds the GBytes of inputs that we write ourselves; RUN accepts every one. */
  void (*sample) (GPtrArray *samples);
} FuzzTarget;

extern const FuzzTarget fuzz_settings, fuzz_helper, fuzz_key_file, fuzz_evidence, fuzz_stamp,
  fuzz_card, fuzz_pages, fuzz_document, fuzz_qr, fuzz_cades, fuzz_xades, fuzz_xref, fuzz_pades,
  fuzz_update;

/* NULL-terminated. */
extern const FuzzTarget *const fuzz_targets[];

/* The path of a file that holds INPUT until the next call. */
const char *fuzz_file (GBytes *input);

/* Validates each DdcSignature offline, under a policy that INPUT's size picks, trusting whatever
 * root it carries so that the whole process runs. TRUE if there is one and all are intact. */
gboolean fuzz_judge (const GPtrArray *signatures, GBytes *input);
/* Likewise for a stamp on its own. */
gboolean fuzz_judge_stamp (const DdcStamp *stamp);

/* What samples of signatures are made with. */
typedef struct
{
  TestFixture *fixture;
  DdcSigner *signer;
  DdcTrust *trust;
  DdcPolicy *policy;
  DdcExtension extension;
  DdcContent *document;
  DdcClaims claims; /* all that every format can state */
} FuzzWorld;

/* The text of the world's document, which targets supply to detached signatures. */
#define FUZZ_DOCUMENT "<order number=\"1\">Sample</order>"

FuzzWorld *fuzz_world_new (const char *family);
void fuzz_world_free (FuzzWorld *world);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (FuzzWorld, fuzz_world_free)
DdcContent *fuzz_text_content (const char *text);
