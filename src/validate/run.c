#include "validate/run.h"

#include "base/time.h"

void
ddc_judge (DdcJudgement *judgement, DdcStatus status, const char *advice, const char *format, ...)
{
  if (!ddc_status_is_worse (status, judgement->status))
    return;
  ddc_judgement_clear (judgement);

  va_list arguments;
  va_start (arguments, format);
  judgement->status = status;
  judgement->reason = g_strdup_vprintf (format, arguments);
  judgement->advice = g_strdup (advice);
  va_end (arguments);
}

void
ddc_judgement_clear (DdcJudgement *judgement)
{
  g_free (judgement->reason);
  g_free (judgement->advice);
  *judgement = (DdcJudgement){ 0 };
}

DdcTime
ddc_validation_time (const DdcValidation *validation)
{
  if (validation->time != 0 && validation->time != DDC_TIME_NONE)
    return validation->time;
  return validation->services != NULL ? ddc_services_now (validation->services) : ddc_time_now ();
}

static void
statements_free (DdcStatements *found)
{
  g_ptr_array_unref (found->statements);
  g_ptr_array_unref (found->rejections);
  g_free (found);
}

DdcRun *
ddc_run_new (const DdcValidation *validation, DdcEvidence *pool)
{
  DdcRun *run = g_new0 (DdcRun, 1);
  run->trust = validation->trust;
  run->policy = validation->policy;
  run->pool = ddc_evidence_ref (pool);
  run->proving_stamps = g_ptr_array_new ();
  run->checks = g_hash_table_new_full (NULL, NULL, NULL, (GDestroyNotify)ddc_basic_result_free);
  run->paths =
    g_hash_table_new_full (g_str_hash, g_str_equal, g_free, (GDestroyNotify)g_ptr_array_unref);
  run->statements =
    g_hash_table_new_full (g_str_hash, g_str_equal, g_free, (GDestroyNotify)statements_free);
  ddc_run_restart (run, ddc_validation_time (validation));
  return run;
}

void
ddc_run_restart (DdcRun *run, DdcTime now)
{
  run->now = now;
  run->stable_until = DDC_FOREVER;
  g_ptr_array_set_size (run->proving_stamps, 0);
}

void
ddc_run_free (DdcRun *run)
{
  if (run == NULL)
    return;
  g_hash_table_unref (run->statements);
  g_hash_table_unref (run->paths);
  g_hash_table_unref (run->checks);
  g_ptr_array_unref (run->proving_stamps);
  ddc_evidence_unref (run->pool);
  g_free (run);
}

const DdcBasicResult *
ddc_run_check_signature (DdcRun *run, DdcBasicSignature *signature)
{
  DdcBasicResult *result = g_hash_table_lookup (run->checks, signature);
  if (result == NULL)
    {
      result = ddc_basic_signature_check (signature, run->trust, run->pool);
      g_hash_table_insert (run->checks, signature, result);
    }
  return result;
}

const DdcBasicResult *
ddc_run_check_token (DdcRun *run, const DdcTimestamp *token)
{
  DdcBasicResult *result = g_hash_table_lookup (run->checks, token->signature);
  if (result == NULL)
    {
      result = ddc_timestamp_check (token, run->trust, run->pool);
      g_hash_table_insert (run->checks, token->signature, result);
    }
  return result;
}

const GPtrArray *
ddc_run_paths (DdcRun *run, DdcCertificate *certificate)
{
  const char *key = ddc_certificate_sha256 (certificate);
  GPtrArray *paths = g_hash_table_lookup (run->paths, key);
  if (paths == NULL)
    {
      paths = ddc_paths_build (run->trust, run->pool, certificate);
      g_hash_table_insert (run->paths, g_strdup (key), paths);
    }
  return paths;
}

const DdcStatements *
ddc_run_statements (DdcRun *run, DdcCertificate *certificate, DdcCertificate *issuer)
{
  g_autofree char *key =
    g_strconcat (ddc_certificate_sha256 (certificate), ddc_certificate_sha256 (issuer), NULL);
  DdcStatements *found = g_hash_table_lookup (run->statements, key);
  if (found == NULL)
    {
      found = g_new0 (DdcStatements, 1);
      found->rejections = g_ptr_array_new_with_free_func (g_free);
      found->statements =
        ddc_statements_find (run->trust, run->pool, certificate, issuer, found->rejections);
      g_hash_table_insert (run->statements, g_steal_pointer (&key), found);
    }
  return found;
}
