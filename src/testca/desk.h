/* The practice services without their HTTP: a request's bytes in, an answer's bytes out.
 * A desk serves one thread at a time. */
#pragma once

#include "testca/faults.h"
#include "testca/folder.h"

typedef struct
{
  DdcTestFolder *folder;
  DdcTestFaults faults;
  DdcTestCa *stranger; /* another hierarchy, made when a fault first needs it */
  guint32 run;         /* with the count of stamps, makes each serial unique */
  guint64 stamps;
  DdcTime last_stamp; /* the latest genTime */
  DdcTime crl_time;   /* thisUpdate of the current base CRLs */
} DdcTestDesk;

DdcTestDesk *ddc_test_desk_new (const char *dir, GError **error);
void ddc_test_desk_free (DdcTestDesk *desk);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcTestDesk, ddc_test_desk_free)

/* The present by the services' clock. */
DdcTime ddc_test_desk_now (const DdcTestDesk *desk);
const DdcTestCa *ddc_test_desk_stranger (DdcTestDesk *desk);
/* A copy of BYTES with the last bit changed. */
GBytes *ddc_test_damage (GBytes *bytes);

/* NULL means that there is nothing to give. */
typedef GBytes *(*DdcTestAnswerFunc) (DdcTestDesk *desk, GBytes *request);

GBytes *ddc_test_answer_tsa (DdcTestDesk *desk, GBytes *request);
GBytes *ddc_test_answer_ocsp (DdcTestDesk *desk, GBytes *request);
/* These ignore REQUEST. */
GBytes *ddc_test_answer_root_crl (DdcTestDesk *desk, GBytes *request);
GBytes *ddc_test_answer_base_crl (DdcTestDesk *desk, GBytes *request);
GBytes *ddc_test_answer_delta_crl (DdcTestDesk *desk, GBytes *request);
GBytes *ddc_test_answer_root (DdcTestDesk *desk, GBytes *request);
GBytes *ddc_test_answer_issuing (DdcTestDesk *desk, GBytes *request);
