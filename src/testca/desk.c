/* The desk itself, and the files it publishes: CRLs and CA certificates. */
#include "testca/desk.h"

#include "base/bytes.h"
#include "testca/encode.h"

/* About as long as NCA's base CRLs last. */
#define CRL_LIFE (27 * DDC_HOUR)

DdcTestDesk *
ddc_test_desk_new (const char *dir, GError **error)
{
  g_autoptr (DdcTestDesk) desk = g_new0 (DdcTestDesk, 1);

  desk->folder = ddc_test_folder_open (dir, error);
  if (desk->folder == NULL || !ddc_test_folder_claim_number (desk->folder, &desk->run, error))
    return NULL;
  return g_steal_pointer (&desk);
}

void
ddc_test_desk_free (DdcTestDesk *desk)
{
  g_clear_pointer (&desk->folder, ddc_test_folder_free);
  g_clear_pointer (&desk->stranger, ddc_test_ca_free);
  g_free (desk);
}

DdcTime
ddc_test_desk_now (const DdcTestDesk *desk)
{
  return ddc_time_now () + desk->faults.in[DDC_TEST_IN_CLOCK] * DDC_SECOND;
}

const DdcTestCa *
ddc_test_desk_stranger (DdcTestDesk *desk)
{
  if (desk->stranger == NULL)
    desk->stranger = ddc_test_ca_new ("ecdsa");
  return desk->stranger;
}

GBytes *
ddc_test_damage (GBytes *bytes)
{
  gsize size = g_bytes_get_size (bytes);
  guint8 *copy = g_memdup2 (ddc_bytes_data (bytes), size);

  copy[size - 1] ^= 1;
  return g_bytes_new_take (copy, size);
}

/* A base CRL dates from a whole hour at least ten minutes back, so that it covers a stamp made
 * just before, and stays for a day, so that a delta never outruns the base a client holds. */
static DdcTime
base_time (DdcTestDesk *desk)
{
  DdcTime now = ddc_test_desk_now (desk);
  DdcTime recent = now - 10 * DDC_MINUTE;

  if (desk->faults.in[DDC_TEST_IN_CRL_TIME] == DDC_TEST_JUST_ISSUED)
    return ddc_test_whole_seconds (now);
  if (recent < desk->crl_time || recent > desk->crl_time + DDC_DAY)
    desk->crl_time = recent - recent % DDC_HOUR;
  return desk->crl_time;
}

static DdcTestCrl
plan_base (DdcTestDesk *desk, gboolean may_be_stale)
{
  DdcTime time = base_time (desk);

  if (may_be_stale && desk->faults.in[DDC_TEST_IN_CRL_TIME] == DDC_TEST_STALE)
    time -= 3 * DDC_DAY;
  return (DdcTestCrl){
    .this_update = time,
    .next_update = time + CRL_LIFE,
    .number = (guint64)(time / DDC_HOUR),
  };
}

/* A CRL that stands alone or on top of a base is issued anew at each revocation. */
static void
advance_to_latest_record (DdcTestCrl *crl, const DdcTestParty *issuer, DdcTime now)
{
  for (guint i = 0; i < issuer->revoked->len; i++)
    {
      DdcTime time = g_array_index (issuer->revoked, DdcTestRevocation, i).time;
      if (time <= now && time < crl->next_update)
        crl->this_update = MAX (crl->this_update, time);
    }
  crl->number += issuer->revoked->len;
}

static GBytes *
sign_issuing_crl (const DdcTestDesk *desk, const DdcTestCrl *crl)
{
  g_autoptr (GBytes) der = ddc_test_crl (desk->folder->ca->issuing, crl);

  if (der != NULL && desk->faults.in[DDC_TEST_IN_CRL_SIGNATURE] == DDC_TEST_WRONG)
    return ddc_test_damage (der);
  return g_steal_pointer (&der);
}

GBytes *
ddc_test_answer_root_crl (DdcTestDesk *desk, G_GNUC_UNUSED GBytes *request)
{
  const DdcTestParty *root = desk->folder->ca->root;
  DdcTestCrl crl = plan_base (desk, FALSE);

  advance_to_latest_record (&crl, root, ddc_test_desk_now (desk));
  return ddc_test_crl (root, &crl);
}

GBytes *
ddc_test_answer_base_crl (DdcTestDesk *desk, G_GNUC_UNUSED GBytes *request)
{
  DdcTestCrl crl = plan_base (desk, TRUE);

  crl.filler = (guint)desk->faults.in[DDC_TEST_IN_CRL_FILLER];
  crl.extensions = "freshestCRL=URI:" DDC_TEST_ADDRESS "issuing-delta.crl";
  return sign_issuing_crl (desk, &crl);
}

GBytes *
ddc_test_answer_delta_crl (DdcTestDesk *desk, G_GNUC_UNUSED GBytes *request)
{
  if (desk->faults.in[DDC_TEST_IN_CRL_DELTA] == DDC_TEST_MISSING)
    return NULL;

  DdcTestCrl crl = plan_base (desk, TRUE);
  crl.delta_of = crl.number;
  crl.since = (DdcTime)crl.number * DDC_HOUR;
  /* Like NCA's, deltas have a sequence of their own, which stays below their bases'. */
  crl.number -= crl.number / 2;
  advance_to_latest_record (&crl, desk->folder->ca->issuing, ddc_test_desk_now (desk));
  return sign_issuing_crl (desk, &crl);
}

GBytes *
ddc_test_answer_root (DdcTestDesk *desk, G_GNUC_UNUSED GBytes *request)
{
  return g_bytes_ref (desk->folder->ca->root->der);
}

GBytes *
ddc_test_answer_issuing (DdcTestDesk *desk, G_GNUC_UNUSED GBytes *request)
{
  return g_bytes_ref (desk->folder->ca->issuing->der);
}
