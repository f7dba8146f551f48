/* Signatures in Ukraine's format, written without src/cades, each with at most one flaw. */
#pragma once

#include "testca/testca.h"

typedef enum
{
  UA_BES,
  UA_EPES,
  UA_C,
  UA_X_LONG,
} UaForm;

typedef enum
{
  UA_SOUND,
  /* Within the rules. */
  UA_KEY_IDENTIFIER,
  UA_OTHER_CONTENT,
  UA_ANSWER_WITHOUT_HASH,
  UA_CRL_IN_SIGNED_DATA,
  UA_ESS_BY_OWN_DKE,
  /* Against them. */
  UA_LONG_LENGTH,
  UA_INDEFINITE_LENGTH,
  UA_DIGEST_PARAMETERS,
  UA_ALGORITHM_PARAMETERS,
  UA_VERSION_3,
  UA_SIGNER_VERSION_3,
  UA_TWO_DIGESTS,
  UA_UNLISTED_DIGEST,
  UA_WRONG_CONTENT_TYPE,
  UA_WRONG_MESSAGE_DIGEST,
  UA_WRONG_VALUE,
  UA_NO_ESS,
  UA_ESS_DEFAULT_HASH,
  UA_ESS_WITHOUT_ISSUER,
  UA_ESS_OF_ANOTHER,
  UA_IMPLIED_POLICY,
  UA_GENERALIZED_TIME,
  UA_EMPTY_TIME,
  UA_TWO_CONTENT_STAMPS,
  UA_CONTENT_STAMP_BY_SHA256,
  UA_NO_STAMP,
  UA_STAMP_OF_OTHER_DATA,
  UA_NO_OWN_CERTIFICATE,
  UA_ANSWER_IN_SIGNED_DATA,
  UA_NO_REVOCATION_REFERENCES,
  UA_NO_REVOCATION_VALUES,
  UA_REFERS_TO_SIGNER,
  UA_ROOT_NOT_REFERRED_TO,
  UA_CERTIFICATE_BY_SHA256,
  UA_CRL_BY_SHA256,
  UA_ENTRY_MISSING,
  UA_ENTRY_EMPTY,
  UA_ENTRIES_SWAPPED,
  UA_WRONG_CRL_TIME,
  UA_WRONG_PRODUCED_AT,
  UA_CERTIFICATE_VALUE_MISSING,
  UA_CRL_VALUE_MISSING,
} UaFlaw;

typedef struct
{
  const DdcTestCa *ca;
  const DdcTestParty *user;
  DdcTime time;   /* of signing and of the stamps */
  GBytes *answer; /* a BasicOCSPResponse about the user */
  GBytes *crl;    /* the root's */
  UaForm form;
  UaFlaw flaw;
} UaSample;

/* An attached signature. */
GBytes *ua_sample_encode (const UaSample *sample);
