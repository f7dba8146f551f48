/* Proofs of existence (STB 34.101.80, 8.2.2.6). */
#include "validate/run.h"

#include "base/bytes.h"

DdcTime
ddc_token_latest (const DdcTimestamp *token)
{
  return token->time + token->accuracy;
}

gboolean
ddc_stamp_covers (const DdcStamp *stamp, GBytes *object)
{
  return ddc_bytes_array_has (stamp->covered, object);
}

/* Steps 1, 2 and 5 are the reader's list of what the stamp covers. */
void
ddc_extract_poe (DdcRun *run, DdcStamp *stamp)
{
  g_ptr_array_add (run->proving_stamps, stamp);
}

/* Step 4: a stamped digest counts if the object itself was KNOWN while that hash was trusted. */
static gboolean
was_trusted (DdcRun *run, DdcTime known, DdcTime trusted_until)
{
  if (known > trusted_until)
    return FALSE;
  if (known == run->now)
    run->stable_until = MIN (run->stable_until, trusted_until);
  return TRUE;
}

static gboolean
binds (DdcRun *run, const DdcReference *reference, DdcTime known)
{
  return was_trusted (run, known,
                      ddc_policy_trusts_until (run->policy, reference->digest->name, 0));
}

static gboolean
proves (DdcRun *run, const DdcStamp *stamp, GBytes *object, DdcTime known)
{
  if (ddc_stamp_covers (stamp, object))
    return binds (run, stamp->token->imprint, known);
  for (guint i = 0; i < stamp->covered_references->len; i++)
    {
      const DdcReference *reference = stamp->covered_references->pdata[i];
      if (ddc_reference_matches (reference, object) && binds (run, reference, known)
          && binds (run, stamp->token->imprint, known))
        return TRUE;
    }
  return FALSE;
}

/* An archive stamp hashes the signed data anew, save those that it lists only by their digest. */
static gboolean
reaches_data (DdcRun *run, const DdcStamp *stamp, const GPtrArray *data, DdcTime known)
{
  if (stamp->kind != DDC_STAMP_ARCHIVE && stamp->kind != DDC_STAMP_DOCUMENT)
    return FALSE;
  for (guint i = 0; i < data->len; i++)
    for (guint j = 0; j < stamp->covered_references->len; j++)
      {
        const DdcReference *stated = data->pdata[i];
        const DdcReference *listed = stamp->covered_references->pdata[j];
        if (stated->digest != NULL && g_bytes_equal (stated->value, listed->value)
            && !binds (run, stated, known))
          return FALSE;
      }
  return TRUE;
}

/* With DATA, the references of a signature whose value is OBJECT, only stamps over those count. */
static DdcTime
find_earliest (DdcRun *run, GBytes *object, const GPtrArray *data)
{
  DdcTime known = run->now;
  for (gboolean moved = TRUE; moved;)
    {
      moved = FALSE;
      for (guint i = 0; i < run->proving_stamps->len; i++)
        {
          const DdcStamp *stamp = run->proving_stamps->pdata[i];
          if (ddc_token_latest (stamp->token) < known
              && (data == NULL || reaches_data (run, stamp, data, known))
              && proves (run, stamp, object, known))
            {
              known = ddc_token_latest (stamp->token);
              moved = TRUE;
            }
        }
    }
  return known;
}

DdcTime
ddc_find_poe (DdcRun *run, GBytes *object)
{
  return find_earliest (run, object, NULL);
}

gboolean
ddc_signed_data_existed_by (DdcRun *run, const DdcBasicSignature *signature, DdcTime moment)
{
  return moment == DDC_FOREVER
         || was_trusted (run, find_earliest (run, signature->value, signature->objects), moment);
}
