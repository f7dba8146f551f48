/* The named faults that the practice services act out. */
#pragma once

#include "ddcard-types.h"

typedef enum
{
  DDC_TEST_SERVICE_TSA,
  DDC_TEST_SERVICE_OCSP,
  DDC_TEST_SERVICE_CRL,
  DDC_TEST_SERVICE_AIA,
  DDC_TEST_N_SERVICES,
} DdcTestService;

/* What goes wrong on the way to a service. A value from 400 up is that HTTP status. */
typedef enum
{
  DDC_TEST_HTTP_SOUND,
  DDC_TEST_HTTP_DOWN,
  DDC_TEST_HTTP_HANG,
  DDC_TEST_HTTP_HTML,
  DDC_TEST_HTTP_TRUNCATED,
  DDC_TEST_HTTP_REDIRECT,
  DDC_TEST_HTTP_REDIRECT_LOOP,
  DDC_TEST_HTTP_FLAKY,
} DdcTestHttpFault;

/* The parts of an answer that can be at fault. Faults in different parts combine. */
typedef enum
{
  DDC_TEST_IN_CLOCK, /* seconds ahead, for every service */
  DDC_TEST_IN_ISSUER,
  DDC_TEST_IN_TSA_CLOCK,   /* seconds ahead */
  DDC_TEST_IN_TSA_STATUS,  /* a TS_STATUS_* */
  DDC_TEST_IN_TSA_FAILURE, /* one more than a TS_INFO_* */
  DDC_TEST_IN_TSA_IMPRINT,
  DDC_TEST_IN_TSA_NONCE,
  DDC_TEST_IN_TSA_POLICY,
  DDC_TEST_IN_TSA_SIGNER,
  DDC_TEST_IN_TSA_SIGNATURE,
  DDC_TEST_IN_TSA_CERTIFICATE,
  DDC_TEST_IN_TSA_ESS,      /* a DdcTestEss */
  DDC_TEST_IN_TSA_ACCURACY, /* microseconds */
  DDC_TEST_IN_OCSP_AGE,     /* seconds before the latest stamp */
  DDC_TEST_IN_OCSP_STATUS,  /* a DdcTestStatus */
  DDC_TEST_IN_OCSP_REFUSAL, /* an OCSP_RESPONSE_STATUS_* */
  DDC_TEST_IN_OCSP_NONCE,
  DDC_TEST_IN_OCSP_SIGNER,
  DDC_TEST_IN_CRL_TIME,
  DDC_TEST_IN_CRL_DELTA,
  DDC_TEST_IN_CRL_SIGNATURE,
  DDC_TEST_IN_CRL_FILLER, /* entries */
  DDC_TEST_N_PARTS,
} DdcTestPart;

/* How a part is at fault, where it is not a number. */
typedef enum
{
  DDC_TEST_SOUND,
  DDC_TEST_WRONG,
  DDC_TEST_MISSING,
  DDC_TEST_STALE,
  DDC_TEST_JUST_ISSUED,
  DDC_TEST_BY_STRANGER,
  DDC_TEST_BY_REVOKED,
  DDC_TEST_BY_UNAUTHORIZED,
  DDC_TEST_BY_CA,
} DdcTestDefect;

/* All zero when nothing is wrong. */
typedef struct
{
  int http[DDC_TEST_N_SERVICES];
  int in[DDC_TEST_N_PARTS];
} DdcTestFaults;

/* DDC_ERROR_USAGE for an unknown NAME, or one that contradicts a fault already there. */
gboolean ddc_test_faults_add (DdcTestFaults *faults, const char *name, GError **error);
/* Whether a cached CRL or CA certificate could hide these faults, or keep them for later runs. */
gboolean ddc_test_faults_touch_cache (const DdcTestFaults *faults);
/* A line for each fault, the tokens' included: its name and what it does, in English. */
char *ddc_test_faults_describe (void);
