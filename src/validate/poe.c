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

/* Step 4: a stamped digest counts if the object itself was known while that hash was trusted. */
static gboolean
covers_by_reference (const DdcRun *run, const DdcStamp *stamp, GBytes *object, DdcTime known)
{
  for (guint i = 0; i < stamp->covered_references->len; i++)
    {
      const DdcReference *reference = stamp->covered_references->pdata[i];
      if (reference->digest != NULL
          && known <= ddc_policy_trusts_until (run->policy, reference->digest->name, 0)
          && ddc_reference_matches (reference, object))
        return TRUE;
    }
  return FALSE;
}

DdcTime
ddc_find_poe (const DdcRun *run, GBytes *object)
{
  DdcTime known = run->now;
  for (guint i = 0; i < run->proving_stamps->len; i++)
    {
      const DdcStamp *stamp = run->proving_stamps->pdata[i];
      if (ddc_token_latest (stamp->token) < known && ddc_stamp_covers (stamp, object))
        known = ddc_token_latest (stamp->token);
    }

  DdcTime earliest = known;
  for (guint i = 0; i < run->proving_stamps->len; i++)
    {
      const DdcStamp *stamp = run->proving_stamps->pdata[i];
      if (ddc_token_latest (stamp->token) < earliest
          && covers_by_reference (run, stamp, object, known))
        earliest = ddc_token_latest (stamp->token);
    }
  return earliest;
}
